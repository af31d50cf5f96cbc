import { SERVER_TIMERS, type Timers, timersFrom } from "../../../src/floor/timers.js";
import type { Fleet } from "../../fleet/fleet.js";

export type ServerTimers = Timers<typeof SERVER_TIMERS>;

export function serverTimersOf(fleet: Fleet): ServerTimers {
  return timersFrom(SERVER_TIMERS, fleet.timers);
}
