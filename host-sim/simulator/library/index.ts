// import "keyup-mcptt": the simulator, for testing a fleet.
export type { Screen, Shows } from "../../../hal/ports/display.js";
export type { Light } from "../../../hal/ports/indicator.js";
export { InputError } from "../../files/input-error.js";
export type { Result } from "./result.js";
export * from "./simulation.js";
