import { POSITION_NOT_QUEUED } from "../../../wire/floor-message.js";
import type { Floor, State } from "../floor.js";
import {
  acceptGrant,
  ask,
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

/** Places further back than this act together, which bounds the wait on a silent channel. */
const MAX_TURNS = 12;

/** The request waits. It is renewed, so that it outlives any arbiter that loses or forgets it. */
export const QUEUED: State = Object.freeze<State>({
  enter: awaitTurn,
  release: withdraw,
  rankChanged: askAfresh,
  floorRequest: noteAsker,
  floorTaken: followTaker,
  floorRelease: forgetReleaser,
  floorGrantedToMe: acceptGrant,
  floorDeny: showDenial,
  media: followMedia,
  talkerChanged: awaitTurn,

  floorGrantedToOther(floor, grant) {
    if (!followGrantee(floor, grant)) return;
    const index = grant.queue.findIndex((entry) => entry.subjectSsrc === floor.own.ssrc);
    if (index >= 0) showPosition(floor, index + 1);
  },

  queuePositionInfo(floor, position) {
    if (position === POSITION_NOT_QUEUED) return ask(floor);
    showPosition(floor, position);
    // News of a position that was not asked for has renewed nothing.
    if (floor.count > 0) floor.wait(floor.timers.queueRenewal);
    floor.count = 0;
  },

  // T204. `floor.count` is C204: how many renewals an audible talker has not answered.
  timer(floor) {
    floor.hasAsked = false;
    if (floor.watch.talker === undefined) return ask(floor);
    const isAudible = floor.watch.isAudible(floor.nowMs);
    if (isAudible && floor.count++ >= floor.timers.C204) return giveUp(floor);
    floor.send("queue-position-request", claimFields(floor.own, floor.rules));
    floor.wait(isAudible ? floor.timers.T204 : floor.timers.talkerQuiet);
  },
});

/** Queued users turn to a new talker, or to a silent channel, in order, so that the order holds. */
function awaitTurn(floor: Floor): void {
  const position = floor.request.state === "queued" ? floor.request.position : undefined;
  const turn = Math.min(Math.max(position ?? MAX_TURNS, 1), MAX_TURNS);
  const { T201 } = floor.timers;
  floor.count = 0;
  floor.wait(floor.watch.talker === undefined ? (turn - 1) * 2 * T201 : turn * T201);
}
