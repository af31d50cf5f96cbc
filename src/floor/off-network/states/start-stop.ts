import {
  ask,
  declineGrant,
  followGrantee,
  followMedia,
  followTaker,
  noteAsker,
  rest,
} from "../listener.js";
import type { State } from "../state.js";

/** Nothing has happened for T230. The call goes on, so a press or a talker starts the floor anew. */
export const START_STOP: State = Object.freeze<State>({
  enter: (floor) => floor.senders.clear(),
  press: ask,
  floorRequest: noteAsker,
  floorTaken: followTaker,
  floorGrantedToMe: declineGrant,
  floorGrantedToOther: followGrantee,
  media: followMedia,
  talkerChanged: rest,
});
