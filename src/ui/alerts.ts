import type { Alert } from "../voice/tones.js";
import { type Status, urgencyOf } from "./status.js";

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
  if (after.call !== before.call) {
    if (after.call?.kind === "private") return "call";
    // A user who is pressing must hear that the call has gone from under the press.
    const cutOff = was.state !== "none" && now.state === "none";
    if (before.call && (cutOff || (after.service !== "ready" && after.group === before.group))) {
      return "no-service";
    }
  }
  const raised = urgencyOf(after) === "emergency" && urgencyOf(before) !== "emergency";
  return raised ? "emergency" : undefined;
}
