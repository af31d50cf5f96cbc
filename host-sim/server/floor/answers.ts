// The messages that answer one participant. An arbiter and a filter word them alike.
import { type Claim, type FloorRules, indicatorOf } from "../../../src/floor/rank.js";
import {
  type FloorMessage,
  INDICATOR,
  POSITION_NOT_DISCLOSED,
  POSITION_NOT_QUEUED,
} from "../../../src/wire/floor-message.js";

/** A floor message that does not have its sender's SSRC yet. */
export type Answer = Omit<FloorMessage, "ssrc">;

export function indicatorFor(
  about: Pick<Claim, "callType"> | undefined,
  { queueLimit }: FloorRules,
  dual: boolean,
): number {
  const queueing = queueLimit > 0 ? INDICATOR.queueing : 0;
  return indicatorOf(about?.callType ?? "normal") | queueing | (dual ? INDICATOR.dual : 0);
}

export function deny(claim: Claim, rules: FloorRules, cause: number): Answer {
  return { type: "deny", reject: { cause }, indicator: indicatorFor(claim, rules, false) };
}

export function queued(claim: Claim, rules: FloorRules, position: number): Answer {
  const told = position < POSITION_NOT_QUEUED ? position : POSITION_NOT_DISCLOSED;
  return {
    type: "queue-position-info",
    queueInfo: { position: told, priority: claim.priority },
    indicator: indicatorFor(claim, rules, false),
  };
}

export const NOT_QUEUED: Answer = {
  type: "queue-position-info",
  queueInfo: { position: POSITION_NOT_QUEUED, priority: 0 },
};
