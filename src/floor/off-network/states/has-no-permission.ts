import type { State } from "../floor.js";
import {
  ask,
  declineGrant,
  followGrantee,
  followMedia,
  followTaker,
  forgetReleaser,
  noteAsker,
  rest,
} from "../listener.js";

/** Another user has the floor, and this one listens. */
export const HAS_NO_PERMISSION: State = Object.freeze<State>({
  press: ask,
  floorRequest: noteAsker,
  floorTaken: followTaker,
  floorRelease: forgetReleaser,
  floorGrantedToMe: declineGrant,
  floorGrantedToOther: followGrantee,
  media: followMedia,
  talkerChanged: rest,
});
