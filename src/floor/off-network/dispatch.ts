// Checks a message against the fleet and against what its sender said before, and gives it to the
// state as an event. The states never see a stranger's message, a stale one or a forged priority.
import { DENY_CAUSE, type FloorMessage, POSITION_NOT_DISCLOSED } from "../../wire/floor-message.js";
import { claimOf } from "../rank.js";
import type { Floor } from "./floor.js";

export function dispatch(floor: Floor, message: FloorMessage): void {
  const { type, ssrc } = message;
  if (ssrc === floor.own.ssrc || floor.senders.isStale(message, floor.nowMs)) return;
  if (type === "granted" && isToSelf(floor, message)) {
    dispatchSigned(floor, { ...message, type: "taken" });
  } else if (type === "granted" || type === "deny" || type === "queue-position-info") {
    // These name their subject, not their sender, who must be known from before.
    const sender = floor.senders.memberOf(ssrc);
    if (sender === undefined ? ssrc !== floor.watch.talker?.ssrc : sender.receiveOnly) return;
    if (type === "granted") dispatchGrant(floor, message);
    else dispatchAnswer(floor, message);
  } else if (type !== "idle" && type !== "revoke" && type !== "ack") {
    dispatchSigned(floor, message);
  }
}

/** Another make of handset begins a call by granting itself the floor. */
function isToSelf({ senders, watch }: Floor, grant: FloorMessage): boolean {
  const { ssrc, subjectSsrc, userId, sequence } = grant;
  if (sequence !== undefined || (subjectSsrc && subjectSsrc !== ssrc)) return false;
  const sender = senders.memberOf(ssrc);
  return sender ? sender.uri === userId : subjectSsrc === ssrc || ssrc !== watch.talker?.ssrc;
}

function dispatchSigned(floor: Floor, message: FloorMessage): void {
  const { senders, state } = floor;
  const { type, ssrc } = message;
  const member = floor.memberNamed(message.userId ?? message.grantedParty);
  if (member === undefined || (member.receiveOnly && type === "taken")) {
    if (senders.memberOf(ssrc) !== undefined) return;
    senders.note(message, "stranger", floor.nowMs);
    floor.watch.released(ssrc);
    return;
  }
  const claim = claimOf(member, ssrc, message, floor.rules);
  const activity = type === "taken" ? "talking" : type === "release" ? "done" : "asking";
  senders.note(message, activity, floor.nowMs, member);
  if (type === "request") {
    state.floorRequest?.(floor, claim);
  } else if (type === "release") {
    if (floor.asker?.ssrc === ssrc) floor.asker = undefined;
    state.floorRelease?.(floor, ssrc);
  } else if (type === "taken") {
    state.floorTaken?.(floor, claim);
  } else {
    state.queuePositionRequest?.(floor, claim);
  }
}

function dispatchGrant(floor: Floor, message: FloorMessage): void {
  const { own, state } = floor;
  const member = floor.memberNamed(message.userId);
  if (member === undefined || member.receiveOnly) return;
  floor.senders.note(message, "done", floor.nowMs);
  const isMine = member.uri === own.member.uri;
  const ssrc = message.subjectSsrc ?? (isMine ? own.ssrc : undefined);
  // A grant to this user from before a restart is nobody's. The granter will move on.
  if (ssrc === undefined || isMine !== (ssrc === own.ssrc)) return;
  const grantee = claimOf(member, ssrc, message, floor.rules);
  const grant = { granter: message.ssrc, grantee, queue: message.queue ?? [] };
  if (isMine) state.floorGrantedToMe?.(floor, grant);
  else state.floorGrantedToOther?.(floor, grant);
}

function dispatchAnswer(floor: Floor, message: FloorMessage): void {
  const { own } = floor;
  const { ssrc, subjectSsrc = own.ssrc } = message;
  floor.senders.note(message, "talking", floor.nowMs, floor.senders.memberOf(ssrc));
  floor.state.media?.(floor, ssrc);
  const isMine = (message.queuedUserId ?? message.userId) === own.member.uri;
  if (!isMine || subjectSsrc !== own.ssrc || ssrc !== floor.watch.talker?.ssrc) return;
  if (message.type === "deny") {
    floor.state.floorDeny?.(floor, message.reject?.cause ?? DENY_CAUSE.other);
  } else {
    floor.state.queuePositionInfo?.(floor, message.queueInfo?.position ?? POSITION_NOT_DISCLOSED);
  }
}
