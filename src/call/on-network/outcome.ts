// How a call ends, or fails to begin.
import type { SipMessage } from "../../wire/sip.js";
import type { CallFailure } from "../call.js";

export type Outcome =
  /** This handset left the call or gave it up, and said so. */
  | "hung-up"
  /** The server does not know the call, so there was nobody to tell. */
  | "forgotten"
  /** The other end sent BYE. */
  | "released"
  /** The server has answered a refresh with "no such call". */
  | "gone"
  /** The session was not refreshed in time, by whichever end was to do that. */
  | "expired"
  /** SIP agreed to the call, but its keep-alives go unanswered. */
  | "no-media"
  /** Nothing answered the request. */
  | "timed-out"
  | "busy"
  | "declined"
  | "not-found"
  | "not-found-anywhere"
  /** The password, the membership or the terms were not accepted, by either end. */
  | "refused"
  /** Any other failure, which may pass. */
  | "unavailable";

/** What a failed request's final response says (RFC 3261 21.4 to 21.6), or its lack (8.1.3.1). */
export function failureIn(response: SipMessage | undefined): Outcome {
  if (response === undefined) return "timed-out";
  const { status } = response;
  if (status === 486 || status === 600) return "busy";
  if (status === 603) return "declined";
  if (status === 404) return "not-found";
  if (status === 604) return "not-found-anywhere";
  return [401, 403, 407, 488].includes(status) ? "refused" : "unavailable";
}

export function isOurDoing(outcome: Outcome): boolean {
  return outcome === "hung-up" || outcome === "forgotten";
}

/** Whether asking again soon would get the same answer. */
export function isRefusal(outcome: Outcome): boolean {
  return outcome === "refused" || outcome === "not-found";
}

/** What a user who dialled is told. */
export function failureToShow(outcome: Outcome): CallFailure {
  if (outcome === "busy") return "busy";
  if (outcome === "not-found" || outcome === "not-found-anywhere") return "unknown";
  return outcome === "refused" || outcome === "declined" ? "refused" : "unreachable";
}
