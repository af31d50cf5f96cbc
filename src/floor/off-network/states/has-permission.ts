import { DENY_CAUSE } from "../../../wire/floor-message.js";
import { warningAtMs } from "../../machine.js";
import { judge, SIMULTANEOUS_MS } from "../../policy.js";
import { type Claim, indicatorFor } from "../../rank.js";
import {
  beats,
  dequeue,
  dropLapsed,
  enqueue,
  grant,
  inheritQueue,
  passOn,
  tellPositions,
  understandsQueueing,
} from "../arbiter.js";
import type { Floor, State } from "../floor.js";
import { claimFields, takenFields } from "../messages.js";

/** This user talks, and this handset is the arbiter. */
export const HAS_PERMISSION: State = Object.freeze<State>({
  enter(floor) {
    floor.watch.clear();
    talk(floor);
  },

  release: passOn,
  rankChanged: sendTaken,
  floorRequest: weigh,

  // It puts back a request that the queue has lost, but never overrides. A new call type in it
  // stands for the Floor Request that should have brought it.
  queuePositionRequest(floor, asker) {
    const queued = floor.queue.find(asker.member.uri);
    const hasRisen = queued && queued.rank < asker.rank && asker.callType !== "normal";
    // Another make's says nothing of rank.
    if (queued && floor.senders.isStandard(asker.ssrc)) queueOrDeny(floor, queued);
    else if (hasRisen) weigh(floor, asker);
    else queueOrDeny(floor, asker);
  },

  floorRelease(floor, ssrc) {
    const before = floor.queue.claims.slice();
    dequeue(floor, ssrc);
    tellPositions(floor, before);
  },

  // Two talkers have come in range of each other. The loser hands its queue to the winner.
  floorTaken(floor, taker) {
    if (!floor.senders.isStandard(taker.ssrc)) {
      if (beats(taker, floor.own)) yieldTo(floor, taker);
      else sendTaken(floor);
    }
    // Another make stops for nothing but a request that outranks it.
    else if (floor.own.rank > taker.rank)
      floor.send("request", claimFields(floor.own, floor.rules));
    else yieldTo(floor, taker);
  },

  // Another voice is another talker, who is told of this one without waiting for the next repeat.
  media(floor) {
    if (floor.nowMs - floor.takenAtMs >= floor.timers.T205) sendTaken(floor);
  },

  // The granter has not heard us yet, or has lost to us. Its queue may be out of date.
  floorGrantedToMe(floor, { queue }) {
    const before = floor.queue.claims.slice();
    const { senders } = floor;
    sendTaken(floor);
    inheritQueue(
      floor,
      queue.filter(({ subjectSsrc = 0 }) => senders.activityOf(subjectSsrc) === "asking"),
    );
    tellPositions(floor, before);
  },

  timer(floor) {
    if (floor.nowMs - floor.sinceMs >= floor.rules.talkLimitMs) {
      floor.request = { state: "timed-out" };
      return passOn(floor);
    }
    const before = floor.queue.claims.slice();
    talk(floor);
    dropLapsed(floor);
    tellPositions(floor, before);
  },
});

/** Repeats Floor Taken, and wakes for the next repeat, the warning (T206) or the limit (T207). */
function talk(floor: Floor): void {
  const { request, timers, nowMs, sinceMs } = floor;
  const endsAtMs = sinceMs + floor.rules.talkLimitMs;
  const warnsAtMs = warningAtMs(sinceMs, floor.rules.talkLimitMs);
  const warned = nowMs >= warnsAtMs;
  if (request.state !== "talking" || request.warned !== warned) {
    floor.request = { state: "talking", endsAtMs, warned };
  }
  sendTaken(floor);
  const gapMs = Math.min(timers.T201 + nowMs - sinceMs, timers.takenRepeat);
  floor.wait(Math.min(gapMs, (warned ? endsAtMs : warnsAtMs) - nowMs));
}

function sendTaken(floor: Floor): void {
  floor.takenAtMs = floor.nowMs;
  floor.send("taken", takenFields(floor.own, floor.rules));
}

function weigh(floor: Floor, asker: Claim): void {
  const simultaneous = floor.nowMs - floor.idleTakenAtMs <= SIMULTANEOUS_MS;
  const verdict = judge(asker, floor.own, simultaneous, floor.rules);
  if (verdict === "wait" || verdict === "receive-only") queueOrDeny(floor, asker);
  else yieldTo(floor, asker);
}

function yieldTo(floor: Floor, winner: Claim): void {
  floor.request = { state: "overridden" };
  grant(floor, winner);
}

function queueOrDeny(floor: Floor, asker: Claim): void {
  const before = floor.queue.claims.slice();
  if (!enqueue(floor, asker)) {
    const busy = understandsQueueing(floor, asker)
      ? floor.queue.denyCause
      : DENY_CAUSE.anotherHasPermission;
    const cause = asker.member.receiveOnly ? DENY_CAUSE.receiveOnly : busy;
    const indicator = indicatorFor(floor.own, floor.rules);
    floor.send("deny", { reject: { cause }, userId: asker.member.uri, indicator });
  }
  tellPositions(floor, before, asker);
}
