// The steps of a handset that is not the arbiter.
import { POSITION_NOT_DISCLOSED } from "../../wire/floor-message.js";
import type { Claim } from "../rank.js";
import { inheritQueue } from "./arbiter.js";
import type { Floor } from "./floor.js";
import type { Grant } from "./state.js";

/** Remembered in case this user presses before that request has taken the floor. */
export function noteAsker(floor: Floor, asker: Claim): void {
  if (floor.watch.isAudible(floor.nowMs) || asker.member.receiveOnly) return;
  floor.asker = asker;
  floor.askedAtMs = floor.nowMs;
}

export function followTaker(floor: Floor, taker: Claim): void {
  if (!floor.watch.isAudible(floor.nowMs)) floor.idleTakenAtMs = floor.nowMs;
  floor.watch.taken(taker, floor.nowMs);
}

/** False if the grant is not the arbiter's, and so is ignored. */
export function followGrantee(floor: Floor, { granter, grantee }: Grant): boolean {
  if (!floor.watch.isArbiter(granter, floor.nowMs)) return false;
  // A grantee that was last heard to let go will decline, and its late voice must not be played.
  if (floor.senders.activityOf(grantee.ssrc) === "done") floor.watch.keptBy(granter, floor.nowMs);
  else floor.watch.granted(grantee, granter, floor.nowMs);
  return true;
}

export function followMedia(floor: Floor, ssrc: number): void {
  floor.watch.heard(ssrc, floor.nowMs);
}

export function forgetReleaser(floor: Floor, ssrc: number): void {
  floor.watch.released(ssrc);
}

export function ask(floor: Floor): void {
  floor.enter("O: pending request");
}

/** At a new rank it is a new request, which may override though the old one was queued. */
export function askAfresh(floor: Floor): void {
  floor.request = { state: "requesting" };
  floor.hasAsked = false;
  ask(floor);
}

export function rest(floor: Floor): void {
  floor.rest();
}

export function acceptGrant(floor: Floor, grant: Grant): void {
  if (!floor.watch.isArbiter(grant.granter, floor.nowMs)) return;
  floor.queue.clear();
  inheritQueue(floor, grant.queue);
  floor.enter("O: has permission");
}

/** The button is up: the floor goes back, so that the granter can turn to the next in its queue. */
export function declineGrant(floor: Floor, { granter }: Grant): void {
  if (floor.watch.isArbiter(granter, floor.nowMs)) floor.watch.keptBy(granter, floor.nowMs);
  floor.sendRelease();
}

export function showPosition(floor: Floor, told: number): void {
  const position = told === POSITION_NOT_DISCLOSED || told === 0 ? undefined : told;
  if (floor.request.state === "queued" && floor.request.position === position) return;
  floor.request = { state: "queued", position };
}

export function showDenial(floor: Floor, cause: number): void {
  floor.request = { state: "denied", cause };
  floor.rest();
}

export function withdraw(floor: Floor): void {
  floor.sendRelease();
  floor.rest();
}

/** The talker is heard but does not hear us. To talk as well would only make two talkers. */
export function giveUp(floor: Floor): void {
  floor.request = { state: "no-answer" };
  withdraw(floor);
}
