// Who gets the floor. The server, the IWF, a filter and an off-network talker all ask here.
import type { Claim, FloorRules } from "./rank.js";

/** A request that comes this soon after an idle floor was granted is simultaneous with it. */
export const SIMULTANEOUS_MS = 100;

export type Verdict =
  /** The member may never talk. */
  | "receive-only"
  /** The floor is free. */
  | "grant"
  /** The talker is revoked and the request is granted. */
  | "replace"
  /** The request is granted, and the talker goes on as the overridden one. */
  | "override"
  /** A radio keyed just as the talker was granted, and goes on as the overridden one. */
  | "join"
  /** The request is queued if there is room, and denied if not. */
  | "wait";

/**
 * @param talker Who has the floor; in a dual override, the overriding one, who ranks highest.
 * @param simultaneous Whether an idle floor was granted within `SIMULTANEOUS_MS`, to one talker.
 */
export function judge(
  claim: Claim,
  talker: Claim | undefined,
  simultaneous: boolean,
  { override }: FloorRules,
): Verdict {
  if (claim.member.receiveOnly) return "receive-only";
  if (talker === undefined) return "grant";
  const outranks = claim.rank > talker.rank;
  if (simultaneous) {
    // A radio has been granted by its own system, so in a dual group neither gives way.
    if (override === "dual" && (claim.member.unstoppable || talker.member.unstoppable)) {
      if (outranks) return "override";
      if (claim.member.unstoppable) return "join";
    }
    return outranks ? "replace" : "wait";
  }
  if (!outranks || !claim.mayOverride || override === "none") return "wait";
  return override === "dual" ? "override" : "replace";
}
