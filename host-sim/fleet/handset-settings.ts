import { type Member, URGENT_TYPES } from "../../src/floor/rank.js";
import type { GroupSettings, Place, Settings } from "../../src/settings.js";
import { mcpttId } from "../../src/wire/mcptt-id.js";
import { type Fleet, type Group, hearOf, priorityOf, type User } from "./fleet.js";

/** The flash that the private call menu may take: a thousand names of ten letters. */
const CONTACTS_BYTES = 16_000;
/** A name's reference and quotes. */
const BYTES_A_CONTACT = 6;
/** The same for an item of `names`, with its keys. */
const BYTES_A_NAMED = 24;

/** What one user's handset is given. Fields are copied by name, so no other secret can slip in. */
export function settingsFor(fleet: Fleet, user: User, server: Place | undefined): Settings {
  const groups = [...fleet.groups.values()].filter((group) => group.members.includes(user));
  const known = knownTo(fleet, user, [
    ...groups.map(({ members }) => members),
    fleet.users.values(),
  ]);
  const names = known.filter((it) => hasOwnUri(fleet, it)).map(({ name, uri }) => ({ name, uri }));
  const sip = { ...fleet.sip, uri: user.sipUri, digestUser: user.digestUser };
  const callable = known.filter(({ radio }) => user.mayCall && radio === "handset");
  return {
    name: user.name,
    domain: fleet.domain,
    self: memberOf(fleet, user),
    mayChooseOverriding: user.mayChooseOverriding,
    groups: groups.map((group) => groupSettings(fleet, group, user)),
    contacts: callable.map(({ name }) => name),
    codec: fleet.codec,
    voice: fleet.voice,
    ...(fleet.power === "saving" && { power: fleet.power }),
    privateDuplex: fleet.privateCalls.duplex,
    timers: fleet.timers,
    server,
    ...(Object.values(sip).some((value) => value !== undefined) && { sip }),
    ...(names.length > 0 && { names }),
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
  const call = group.call === "prearranged" && { call: group.call };
  if (mode === "on-network") return { name, uri, mode, hear: hearOf(user, group), ...call };
  const members = group.members.map((member) => memberOf(fleet, member, group));
  return { name, uri, mode, rules, members, multicastAddress, key };
}

function hasOwnUri({ domain }: Fleet, { name, uri }: User): boolean {
  // Most names need no escaping, and this is asked for every pair of users.
  return uri !== `sip:${name}@${domain}` && uri !== mcpttId(name, domain);
}

/** Those whom the handset can call or must be able to name, for as long as there is room. */
function knownTo(fleet: Fleet, user: User, nearestFirst: readonly Iterable<User>[]): User[] {
  const known = new Set<User>();
  let room = CONTACTS_BYTES;
  for (const users of nearestFirst) {
    for (const other of users) {
      if (other === user || known.has(other)) continue;
      const nameBytes = Buffer.byteLength(other.name);
      if (other.radio === "handset") room -= BYTES_A_CONTACT + nameBytes;
      if (hasOwnUri(fleet, other)) room -= BYTES_A_NAMED + nameBytes + other.uri.length;
      if (room < 0) return [...known];
      known.add(other);
    }
  }
  return [...known];
}
