// Which of two announcements stands. Every handset orders them alike, so that all end up agreeing.
import type { CallType } from "../../floor/rank.js";
import type { Announcement, UrgencyEnd } from "../../wire/off-network-call.js";
import { isPlainCall } from "./voice-terms.js";

const BY_URGENCY: readonly CallType[] = Object.freeze(["normal", "imminent-peril", "emergency"]);

export function urgencyOf(callType: CallType): number {
  return BY_URGENCY.indexOf(callType);
}

export function isSameCall(a: Announcement | UrgencyEnd, b: Announcement): boolean {
  return a.callId === b.callId && a.originator === b.originator;
}

/** Positive if `a` stands, negative if `b` does, and 0 if they say the same. */
export function precedence(a: Announcement, b: Announcement): number {
  const urgency = urgencyOf(a.callType) - urgencyOf(b.callType);
  if (isSameCall(a, b)) {
    return a.changedAtS - b.changedAtS || urgency || firstOf(a.changedBy, b.changedBy);
  }
  // Two calls of one group merge into the more urgent, then the older (TS 24.379 10.2.2.4.6).
  const age = b.startedAtS - a.startedAtS;
  return (
    plainness(a, b) || urgency || age || b.callId - a.callId || firstOf(a.originator, b.originator)
  );
}

/** Before all else comes a call that everybody can join. Whoever needs to will raise its type. */
function plainness(a: Announcement, b: Announcement): number {
  return a.sdp === b.sdp ? 0 : Number(isPlainCall(a.sdp)) - Number(isPlainCall(b.sdp));
}

function firstOf(a: string, b: string): number {
  return a === b ? 0 : a < b ? 1 : -1;
}
