// import "keyup-mcptt/floor": the floor machines and their rules. They do no I/O and read no clock.
export * from "../../../src/floor/hearing.js";
export type * from "../../../src/floor/machine.js";
export type { OffNetworkSetup } from "../../../src/floor/off-network/floor.js";
export { OffNetworkFloor } from "../../../src/floor/off-network/machine.js";
export { OFF_NETWORK_TIMERS } from "../../../src/floor/off-network/timers.js";
export { type FloorTerms, OnNetworkFloor } from "../../../src/floor/on-network/machine.js";
export * from "../../../src/floor/policy.js";
export * from "../../../src/floor/queue.js";
export * from "../../../src/floor/rank.js";
export { PARTICIPANT_TIMERS, SERVER_TIMERS } from "../../../src/floor/timers.js";
export type { OffNetworkGroup, TimerOverrides } from "../../../src/settings.js";
