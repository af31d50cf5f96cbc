import type { State } from "../floor.js";
import {
  ask,
  declineGrant,
  followGrantee,
  followMedia,
  followTaker,
  noteAsker,
  rest,
} from "../listener.js";

/** Nobody has the floor, so there is no arbiter, and another's request gets no answer. */
export const SILENCE: State = Object.freeze<State>({
  enter: (floor) => floor.wait(floor.timers.T230),
  press: ask,
  floorRequest: noteAsker,
  floorTaken: followTaker,
  floorGrantedToMe: declineGrant,
  floorGrantedToOther: followGrantee,
  media: followMedia,
  talkerChanged: rest,
  timer: (floor) => floor.enter("Start-stop"),
});
