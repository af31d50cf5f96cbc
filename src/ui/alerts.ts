import type { Alert } from "../voice/tones.js";
import { hasCallEnded, othersUrgency, type Status } from "./status.js";

/** The tone for a change of status, if it has one. The permit tone belongs to the voice path. */
export function alertFor(before: Status, after: Status): Alert | undefined {
  const was = before.request;
  const now = after.request;
  if (now.state !== was.state) {
    if (now.state === "no-answer") return "no-service";
    if (now.state !== "none" && now.state !== "requesting" && now.state !== "talking") {
      return now.state;
    }
  } else if (now.state === "talking" && was.state === "talking") {
    if (now.warned && !was.warned) return "warning";
    if (after.overriding && !before.overriding) return "overridden";
  }
  if (after.callType !== before.callType)
    return after.callType === "normal" ? "all-clear" : "declared";
  if (isNewEmergency(before, after)) return "emergency";
  if (hasCallEnded(before, after)) return "call-ended";
  if (after.call !== before.call) {
    if (after.call?.kind === "private") return "call";
    // A user who is pressing must hear that the call has gone from under the press.
    const cutOff = was.state !== "none" && now.state === "none";
    if (before.call && (cutOff || (after.service !== "ready" && after.group === before.group))) {
      return "no-service";
    }
  }
  const isCutOff = before.standby && after.service !== "ready" && after.group === before.group;
  return isCutOff ? "no-service" : undefined;
}

function isNewEmergency(before: Status, after: Status): boolean {
  const now = othersUrgency(after);
  if (now?.callType !== "emergency") return false;
  const was = othersUrgency(before);
  return was?.callType !== "emergency" || was.uri !== now.uri;
}
