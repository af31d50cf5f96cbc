// The steps of the handset that holds the queue: the talker, or the last one until the next starts.

import { INDICATOR, type QueuedUser } from "../../wire/floor-message.js";
import { type Claim, claimOf, indicatorFor } from "../rank.js";
import type { Floor, Waiting } from "./floor.js";
import { queuedFields } from "./messages.js";

/** Settles two claims that no arbiter stands between: by rank, then by the higher SSRC. */
export function beats(claim: Claim, other: Claim): boolean {
  return claim.rank === other.rank ? claim.ssrc > other.ssrc : claim.rank > other.rank;
}

/** Queues a request or renews it. False if there is no room. */
export function enqueue(floor: Floor, claim: Claim): boolean {
  if (claim.member.receiveOnly || !understandsQueueing(floor, claim)) return false;
  const isRenewed = !floor.senders.isStandard(claim.ssrc);
  const lapsesAtMs = isRenewed ? floor.nowMs + floor.timers.T203 : Infinity;
  return floor.queue.add({ ...claim, lapsesAtMs });
}

export function understandsQueueing({ senders }: Floor, { ssrc }: Claim): boolean {
  return !senders.isStandard(ssrc) || (senders.indicatorOf(ssrc) & INDICATOR.queueing) !== 0;
}

/** By SSRC, so that a late Floor Release from before a restart leaves a new request alone. */
export function dequeue(floor: Floor, ssrc: number): void {
  const leaver = floor.queue.claims.find((claim) => claim.ssrc === ssrc);
  if (leaver !== undefined) floor.queue.remove(leaver.member.uri);
}

export function dropLapsed(floor: Floor): void {
  for (const claim of floor.queue.claims.filter((queued) => queued.lapsesAtMs <= floor.nowMs)) {
    floor.queue.remove(claim.member.uri);
  }
}

/** An entry has no call type and may have no name, but its user's own requests were heard. */
export function inheritQueue(floor: Floor, entries: readonly QueuedUser[]): void {
  const { senders } = floor;
  for (const { subjectSsrc: ssrc, queuedUserId: uri, queueInfo } of entries) {
    if (ssrc === undefined) continue;
    const member = uri === undefined ? senders.memberOf(ssrc) : floor.memberNamed(uri);
    if (member === undefined || member.uri === floor.own.member.uri) continue;
    if (floor.queue.positionOf(member.uri) > 0) continue;
    const asked = { priority: queueInfo?.priority, indicator: senders.indicatorOf(ssrc) };
    enqueue(floor, claimOf(member, ssrc, asked, floor.rules));
  }
}

/** Tells each queued user whose place is not what it was in `before`, and `asker` in any case. */
export function tellPositions(floor: Floor, before: readonly Waiting[], asker?: Claim): void {
  floor.queue.claims.forEach((claim, index) => {
    if (claim.ssrc === before[index]?.ssrc && claim.ssrc !== asker?.ssrc) return;
    const userId = floor.own.member.uri;
    // A talker's answers carry its own indicator, for hearers who have missed its Floor Taken.
    const indicator = indicatorFor(floor.own, floor.rules);
    floor.send("queue-position-info", { userId, indicator, ...queuedFields(claim, index + 1) });
  });
}

export function grant(floor: Floor, grantee: Claim): void {
  floor.queue.remove(grantee.member.uri);
  floor.grantee = grantee;
  floor.enter("O: pending granted");
}

/** Gives the floor to whoever is next, which is this user if the button has been pressed anew. */
export function passOn(floor: Floor): void {
  dropLapsed(floor);
  const head = floor.queue.claims[0];
  if (floor.request.state === "requesting" && floor.own.rank > (head?.rank ?? -1)) {
    floor.enter("O: has permission");
  } else if (head !== undefined) {
    grant(floor, head);
  } else {
    floor.watch.clear();
    floor.sendRelease();
    floor.enter("O: silence");
  }
}
