// The messages that answer one participant. An arbiter and a filter word them alike.
import { type Claim, type FloorRules, indicatorFor } from "../../../src/floor/rank.js";
import {
  type FloorMessage,
  POSITION_NOT_DISCLOSED,
  POSITION_NOT_QUEUED,
} from "../../../src/wire/floor-message.js";

/** A floor message that does not have its sender's SSRC yet. */
export type Answer = Omit<FloorMessage, "ssrc">;

export function deny(claim: Claim, rules: FloorRules, cause: number): Answer {
  return { type: "deny", reject: { cause }, indicator: indicatorFor(claim, rules) };
}

export function queued(claim: Claim, rules: FloorRules, position: number): Answer {
  const told = position < POSITION_NOT_QUEUED ? position : POSITION_NOT_DISCLOSED;
  return {
    type: "queue-position-info",
    queueInfo: { position: told, priority: claim.priority },
    indicator: indicatorFor(claim, rules),
  };
}

export const NOT_QUEUED: Answer = {
  type: "queue-position-info",
  queueInfo: { position: POSITION_NOT_QUEUED, priority: 0 },
};
