import { POSITION_NOT_QUEUED } from "../../../wire/floor-message.js";
import { beats } from "../arbiter.js";
import type { Floor, State } from "../floor.js";
import {
  acceptGrant,
  askAfresh,
  followGrantee,
  followMedia,
  followTaker,
  forgetReleaser,
  giveUp,
  noteAsker,
  showDenial,
  showPosition,
  withdraw,
} from "../listener.js";
import { claimFields } from "../messages.js";

/** The button is down. The talker answers; if there is none, the best request takes the floor. */
export const PENDING_REQUEST: State = Object.freeze<State>({
  enter: request,
  release: withdraw,
  rankChanged: askAfresh,
  floorTaken: followTaker,
  floorRelease: forgetReleaser,
  floorGrantedToMe: acceptGrant,
  floorGrantedToOther: followGrantee,
  floorDeny: showDenial,
  media: followMedia,

  floorRequest(floor, asker) {
    noteAsker(floor, asker);
    const givesWay = beats(asker, floor.own) && !asker.member.receiveOnly && !isOverdue(floor);
    if (givesWay) floor.count = 0;
  },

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

/** T201. `floor.count` is C201: how many requests in a row have met silence and no better one. */
function request(floor: Floor): void {
  const isSilent = !floor.watch.isAudible(floor.nowMs);
  if (!isSilent && isOverdue(floor)) {
    giveUp(floor);
  } else if (isSilent && floor.count >= floor.timers.C201) {
    floor.idleTakenAtMs = floor.nowMs;
    floor.enter("O: has permission");
  } else {
    floor.wait(floor.timers.T201);
    if (isSilent && isBehindAnEqual(floor)) return;
    floor.hasAsked = true;
    floor.count = isSilent ? floor.count + 1 : 0;
    floor.send("request", claimFields(floor.own, floor.rules));
  }
}

/** An equal who asked first goes first, which the toss of the SSRCs would not see to. */
function isBehindAnEqual(floor: Floor): boolean {
  const isAsking = floor.nowMs - floor.askedAtMs < floor.timers.C201 * floor.timers.T201;
  return !floor.hasAsked && isAsking && floor.asker?.rank === floor.own.rank && !isOverdue(floor);
}

function isOverdue(floor: Floor): boolean {
  return floor.nowMs - floor.sinceMs >= floor.timers.noAnswer;
}
