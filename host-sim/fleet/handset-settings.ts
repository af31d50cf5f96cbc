import type { Endpoint } from "../../hal/ports/link.js";
import { type Member, URGENT_TYPES } from "../../src/floor/rank.js";
import type { GroupSettings, Settings } from "../../src/settings.js";
import { type Fleet, type Group, hearOf, priorityOf, type User } from "./fleet.js";

/** The flash that the private call menu may take: a thousand names of ten letters. */
const CONTACTS_BYTES = 16_000;
/** A name's reference and quotes. */
const BYTES_A_CONTACT = 6;

/** What one user's handset is given. Fields are copied by name, so no other secret can slip in. */
export function settingsFor(fleet: Fleet, user: User, server: Endpoint | undefined): Settings {
  const groups = [...fleet.groups.values()].filter((group) => group.members.includes(user));
  return {
    name: user.name,
    domain: fleet.domain,
    self: memberOf(fleet, user),
    mayChooseOverriding: user.mayChooseOverriding,
    groups: groups.map((group) => groupSettings(fleet, group, user)),
    contacts: user.mayCall
      ? contactsOf(user, [...groups.map((group) => group.members), fleet.users.values()])
      : [],
    codec: fleet.codec,
    voice: fleet.voice,
    privateDuplex: fleet.privateCalls.duplex,
    timers: fleet.timers,
    server,
    password: user.password,
    key: user.key,
  };
}

/** An urgent type that the fleet does not rank is as good as forbidden, so it is not offered. */
function memberOf({ callTypes }: Fleet, user: User, group?: Group): Member {
  const { uri, mayOverride, receiveOnly } = user;
  const member = { uri, priority: priorityOf(user, group), mayOverride, receiveOnly };
  const mayDeclare = user.mayDeclare.filter((type) => callTypes.includes(type));
  return mayDeclare.length === URGENT_TYPES.length ? member : { ...member, mayDeclare };
}

function groupSettings(fleet: Fleet, group: Group, user: User): GroupSettings {
  const { name, uri, mode, rules, multicastAddress, key } = group;
  if (mode === "on-network") return { name, uri, mode, hear: hearOf(user, group) };
  const members = group.members.map((member) => memberOf(fleet, member, group));
  return { name, uri, mode, rules, members, multicastAddress, key };
}

function contactsOf(user: User, nearestFirst: readonly Iterable<User>[]): string[] {
  const names = new Set<string>();
  let room = CONTACTS_BYTES;
  for (const users of nearestFirst) {
    for (const other of users) {
      if (other === user || other.radio !== "handset" || names.has(other.name)) continue;
      room -= BYTES_A_CONTACT + Buffer.byteLength(other.name);
      if (room < 0) return [...names];
      names.add(other.name);
    }
  }
  return [...names];
}
