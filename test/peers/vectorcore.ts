import test from "ava";
import { VECTORCORE } from "./vectorcore-server.js";

export { startVectorcore } from "./vectorcore-server.js";

/** No registry has it, so without it the test is skipped in CI too. */
export function testWithVectorcore(title, body) {
  if (VECTORCORE) test.serial(title, body);
  else test.skip(`${title} (needs KEYUP_VECTORCORE to name vectorcore's mcxas)`, body);
}
