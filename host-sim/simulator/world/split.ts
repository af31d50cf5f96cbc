// Finds the parts of a large fleet that have nothing to do with each other.
import { type Group, interworks } from "../../fleet/fleet.js";
import type { Action, Scenario } from "../scenario/scenario.js";
import { membershipsOf } from "./memberships.js";

/** A smaller fleet is quick enough in one piece, in which a leak between groups would be heard. */
const LEAST_USERS = 200;

/** The users of each part, by name, or undefined if the fleet is to run in one piece. */
export function splitOf({ fleet, steps }: Scenario): Set<string>[] | undefined {
  if (fleet.users.size < LEAST_USERS || [...fleet.groups.values()].some(interworks)) return;
  if (steps.some(({ action }) => couldCall(action))) return;
  const memberships = membershipsOf(fleet);
  const parts: Set<string>[] = [];
  const placed = new Set<Group>();
  for (const first of memberships.keys()) {
    if (parts.some((part) => part.has(first))) continue;
    const part = new Set([first]);
    for (const name of part) {
      for (const group of memberships.get(name) ?? []) {
        if (!placed.has(group)) for (const member of group.members) part.add(member.name);
        placed.add(group);
      }
    }
    parts.push(part);
  }
  return parts.length > 1 ? parts : undefined;
}

/** A private call can reach anyone, and a board's buttons can place one. */
function couldCall(action: Action): boolean {
  if (action.do === "command") return action.command.do === "call";
  return "button" in action || "gesture" in action;
}
