import type { Fleet, Group } from "../../fleet/fleet.js";

/** Each user's groups, in the fleet's order, by the user's name. */
export type Memberships = ReadonlyMap<string, readonly Group[]>;

export function membershipsOf(fleet: Fleet): Memberships {
  const memberships = new Map([...fleet.users.keys()].map((name) => [name, [] as Group[]]));
  for (const group of fleet.groups.values()) {
    for (const { name } of group.members) memberships.get(name)?.push(group);
  }
  return memberships;
}

export function shareGroup(memberships: Memberships, one: string, other: string): boolean {
  return memberships.get(one)?.some((group) => memberships.get(other)?.includes(group)) ?? false;
}
