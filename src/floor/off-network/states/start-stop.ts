import type { State } from "../floor.js";
import { SILENCE } from "./silence.js";

/** Nothing has happened for T230. The call goes on, so a press or a talker starts the floor anew. */
export const START_STOP: State = Object.freeze<State>({
  ...SILENCE,
  enter: (floor) => floor.senders.clear(),
  timer: undefined,
});
