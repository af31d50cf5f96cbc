import { POSITION_NOT_QUEUED } from "../../../wire/floor-message.js";
import { beats } from "../contest.js";
import type { Floor } from "../floor.js";
import {
  acceptGrant,
  followGrantee,
  followMedia,
  followTaker,
  forgetReleaser,
  giveUp,
  showDenial,
  showPosition,
  withdraw,
} from "../listener.js";
import { claimFields } from "../messages.js";
import type { State } from "../state.js";

/** The button is down. The talker answers; if there is none, the best request takes the floor. */
export const PENDING_REQUEST: State = Object.freeze<State>({
  enter: request,
  release: withdraw,
  floorTaken: followTaker,
  floorRelease: forgetReleaser,
  floorGrantedToMe: acceptGrant,
  floorGrantedToOther: followGrantee,
  floorDeny: showDenial,
  media: followMedia,

  queuePositionInfo(floor, position) {
    if (position === POSITION_NOT_QUEUED) return;
    showPosition(floor, position);
    floor.enter("O: queued");
    floor.wait(floor.timers.queueRenewal);
  },

  talkerChanged(floor) {
    // A new arbiter is asked at once. But a request that was queued must never override.
    const wasQueued = floor.request.state === "queued" && floor.watch.talker !== undefined;
    floor.enter(wasQueued ? "O: queued" : "O: pending request");
  },

  timer: request,
});

/** T201. `floor.count` is C201: how many requests have gone out on a silent channel. */
function request(floor: Floor): void {
  const { own, timers, nowMs } = floor;
  const isSilent = !floor.watch.isAudible(nowMs);
  const isOverdue = nowMs - floor.sinceMs >= timers.noAnswer;
  const rival = isSilent && !isOverdue ? floor.contest.rival(nowMs) : undefined;
  if (isOverdue && !isSilent) {
    giveUp(floor);
  } else if (isSilent && floor.count >= timers.C201 && !(rival && beats(rival, own))) {
    floor.idleTakenAtMs = nowMs;
    floor.enter("O: has permission");
  } else {
    floor.wait(timers.T201);
    // An equal who asked first goes first, which the toss of the SSRCs would not see to.
    if (!floor.hasAsked && rival?.rank === own.rank) return;
    floor.hasAsked = true;
    floor.count = isSilent ? floor.count + 1 : 0;
    floor.send("request", claimFields(own, floor.rules));
  }
}
