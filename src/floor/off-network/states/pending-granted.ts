import type { Claim } from "../../rank.js";
import { dequeue, enqueue, passOn } from "../arbiter.js";
import type { Floor, State } from "../floor.js";
import { acceptGrant, followGrantee, followMedia, followTaker } from "../listener.js";
import { grantedFields } from "../messages.js";
import { STANDARD_T233_MS } from "../timers.js";

/**
 * The floor has been granted, and the queue is kept until another handset is heard to have it.
 * A press meanwhile waits for the end of the state.
 */
export const PENDING_GRANTED: State = Object.freeze<State>({
  enter: sendGranted,

  // No answer is given, since the grantee may be the arbiter already. The asker will ask again.
  floorRequest: remember,
  queuePositionRequest: remember,

  floorRelease(floor, ssrc) {
    if (ssrc !== floor.grantee.ssrc) return dequeue(floor, ssrc);
    // It may have crossed the grant and been followed by a new press, so allow a round trip.
    floor.count = floor.timers.C205;
    floor.wait(floor.timers.T201);
  },

  floorTaken(floor, taker) {
    followTaker(floor, taker);
    standDown(floor);
  },

  media(floor, ssrc) {
    followMedia(floor, ssrc);
    if (!floor.watch.isCandidate) standDown(floor);
  },

  // The grantee has had the floor, and is passing it on.
  floorGrantedToOther(floor, grant) {
    if (followGrantee(floor, grant)) standDown(floor);
  },

  floorGrantedToMe(floor, grant) {
    if (floor.request.state === "requesting") acceptGrant(floor, grant);
  },

  // T205. `floor.count` is C205.
  timer(floor) {
    const { senders, grantee } = floor;
    const mayAccept =
      senders.isStandard(grantee.ssrc) && senders.activityOf(grantee.ssrc) !== "done";
    const leftMs = floor.sinceMs + STANDARD_T233_MS - floor.nowMs;
    if (floor.count < floor.timers.C205) sendGranted(floor);
    else if (mayAccept && leftMs > 0) floor.wait(leftMs);
    else passOn(floor);
  },
});

function sendGranted(floor: Floor): void {
  floor.count++;
  floor.watch.granted(floor.grantee, floor.own.ssrc, floor.nowMs);
  floor.send("granted", grantedFields(floor.grantee, floor.queue.claims, floor.rules));
  floor.wait(floor.timers.T205);
}

function remember(floor: Floor, asker: Claim): void {
  if (asker.ssrc !== floor.grantee.ssrc) enqueue(floor, asker);
}

function standDown(floor: Floor): void {
  floor.queue.clear();
  if (floor.request.state === "requesting") floor.enter("O: pending request");
  else floor.rest();
}
