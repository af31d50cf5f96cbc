import type { Hear } from "../../../src/floor/hearing.js";
import { type Claim, claimOf, type FloorRules } from "../../../src/floor/rank.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import type { User } from "../../fleet/fleet.js";
import type { Party } from "../conference.js";
import type { Recipient } from "./listener.js";

/** What a call allows one user. */
export interface Role {
  readonly hear: Hear;
  /** A discreet listener: it hears only in a dual override, and never talks. */
  readonly discreet: boolean;
}

/** How a kind of call treats its parties. */
export interface CallPlan {
  readonly name: string;
  readonly rules: FloorRules;
  roleOf(user: User): Role;
}

export function recipientOf(party: Party, plan: CallPlan): Recipient {
  const { hear, discreet } = plan.roleOf(party.user);
  return {
    uri: party.user.uri,
    hear,
    overridesOnly: discreet,
    mayRequest: !discreet && !party.user.receiveOnly,
    sendFloor: (message) => party.sendFloor(message),
    sendVoice: (packet) => party.sendVoice(packet),
  };
}

/** Weighs a party's Floor Request, within what was agreed when it joined. */
export function claimFrom(party: Party, request: FloorMessage, plan: CallPlan): Claim {
  const { user } = party;
  const member = plan.roleOf(user).discreet ? { ...user, receiveOnly: true } : user;
  const priority = Math.min(request.priority ?? party.priority, party.priority);
  return claimOf(member, request.ssrc, { ...request, priority }, plan.rules);
}
