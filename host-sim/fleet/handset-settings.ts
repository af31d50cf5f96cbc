import type { Endpoint } from "../../hal/ports/link.js";
import type { Member } from "../../src/floor/rank.js";
import type { GroupSettings, Settings } from "../../src/settings.js";
import { type Fleet, type Group, hearOf, type User } from "./fleet.js";

/** The private call menu offers this many names, which bounds what it costs on the device. */
const MAX_CONTACTS = 24;

/** What one user's handset is given. Fields are copied by name, so no other secret can slip in. */
export function settingsFor(fleet: Fleet, user: User, server: Endpoint | undefined): Settings {
  const groups = [...fleet.groups.values()].filter((group) => group.members.includes(user));
  return {
    name: user.name,
    domain: fleet.domain,
    self: memberOf(user),
    mayChooseOverriding: user.mayChooseOverriding,
    groups: groups.map((group) => groupSettings(group, user)),
    contacts: contactsOf(user, [...groups.map((group) => group.members), fleet.users.values()]),
    codec: fleet.codec,
    privateDuplex: fleet.privateCalls.duplex,
    timers: fleet.timers,
    server,
    password: user.password,
    key: user.key,
  };
}

function memberOf({ uri, priority, mayOverride, receiveOnly }: User): Member {
  return { uri, priority, mayOverride, receiveOnly };
}

function groupSettings(group: Group, user: User): GroupSettings {
  const { name, uri, mode, rules, multicastAddress, key } = group;
  if (mode === "on-network") return { name, uri, mode, hear: hearOf(user, group) };
  return { name, uri, mode, rules, members: group.members.map(memberOf), multicastAddress, key };
}

function contactsOf(user: User, nearestFirst: readonly Iterable<User>[]): string[] {
  const names = new Set<string>();
  for (const users of nearestFirst) {
    for (const other of users) {
      if (other !== user && other.radio === "handset") names.add(other.name);
      if (names.size === MAX_CONTACTS) return [...names];
    }
  }
  return [...names];
}
