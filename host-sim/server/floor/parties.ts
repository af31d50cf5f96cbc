import type { Hear } from "../../../src/floor/hearing.js";
import { type Claim, claimOf, type FloorRules, type Member } from "../../../src/floor/rank.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import type { User } from "../../fleet/fleet.js";
import type { Party } from "../conference.js";
import type { Recipient } from "./listener.js";
import type { TalkerView } from "./talker-view.js";

/** What a call allows one user. */
export interface Role {
  readonly priority: number;
  readonly hear: Hear;
  /** A discreet listener: it hears only in a dual override, and never talks. */
  readonly discreet: boolean;
}

/** How a kind of call treats its parties. */
export interface CallPlan {
  readonly name: string;
  readonly rules: FloorRules;
  /** Asked afresh each time, so that a change to the fleet counts at once. */
  roleOf(user: User): Role;
  /** Follows who has the floor. */
  onView?(view: TalkerView): void;
}

export function recipientOf(party: Party, plan: CallPlan): Recipient {
  const { discreet } = plan.roleOf(party.user);
  return {
    uri: party.user.uri,
    get hear() {
      return plan.roleOf(party.user).hear;
    },
    overridesOnly: discreet,
    get mayRequest() {
      return !discreet && !party.user.receiveOnly;
    },
    sendFloor: (message) => party.sendFloor(message),
    sendVoice: (packet) => party.sendVoice(packet),
  };
}

/** Weighs a party's Floor Request by the fleet as it is now. */
export function claimFrom(party: Party, request: FloorMessage, plan: CallPlan): Claim {
  const asked = request.priority ?? party.priority;
  const priority = asked < party.priority ? asked : party.priorityLimit;
  return claimOf(memberIn(plan, party.user), request.ssrc, { ...request, priority }, plan.rules);
}

export function memberIn(plan: CallPlan, user: User): Member {
  const { priority, discreet } = plan.roleOf(user);
  return { ...user, priority, receiveOnly: user.receiveOnly || discreet };
}
