import { createHash } from "node:crypto";
import type { CallType, FloorRules } from "../../src/floor/rank.js";
import { MAX_QUEUED_USERS } from "../../src/wire/floor-codec.js";
import { MAX_GROUPS, MAX_QUEUE, MAX_TALK_LIMIT_MS } from "../files/limits.js";
import { quote } from "../files/words.js";
import type { Entry, Fields } from "../files/yaml/entry.js";
import { time, wholeNumber } from "../files/yaml/quantities.js";
import { FLAG, MULTICAST_ADDRESS, oneOf } from "../files/yaml/values.js";
import { type Group, interworks, type User } from "./fleet.js";
import { type Directory, NAME } from "./names.js";
import { readGateway } from "./read-endpoints.js";
import { MCPTT_ID } from "./read-sip.js";
import { HEAR, PRIORITY, uriOf } from "./read-users.js";
import type { Secrets } from "./secrets.js";

export const RULE_KEYS = ["override", "queue", "talkLimit"] as const;
export const RULE_DEFAULTS = { override: "revoke", queueLimit: 8, talkLimitMs: 30_000 } as const;
export const GROUP_DEFAULTS = {
  mode: "on-network",
  call: "chat",
  hear: "overriding",
  home: "mcptt",
  filter: false,
  record: false,
} as const;

const GROUP_KEYS = [
  "members",
  "priorities",
  "uri",
  "mode",
  "call",
  ...RULE_KEYS,
  "hear",
  "home",
  "filter",
  "record",
  "gateway",
  "multicast",
  "key",
] as const;
const MODE = oneOf(["on-network", "off-network"]);
const CALL = oneOf(["chat", "prearranged"]);
const HOME = oneOf(["mcptt", "iwf"]);
const OVERRIDE = oneOf(["revoke", "dual", "none"]);
const QUEUE = wholeNumber(0, MAX_QUEUE);
const TALK_LIMIT = time(1000, MAX_TALK_LIMIT_MS);

interface Context {
  readonly domain: string;
  readonly callTypes: readonly CallType[];
  readonly users: Directory<User>;
  readonly secrets: Secrets;
}

export function readRules(
  fields: Fields<(typeof RULE_KEYS)[number]>,
  callTypes: readonly CallType[],
): FloorRules {
  return {
    callTypes,
    override: fields.override?.as(OVERRIDE) ?? RULE_DEFAULTS.override,
    queueLimit: fields.queue?.as(QUEUE) ?? RULE_DEFAULTS.queueLimit,
    talkLimitMs: fields.talkLimit?.as(TALK_LIMIT) ?? RULE_DEFAULTS.talkLimitMs,
  };
}

export function readGroups(entry: Entry | undefined, context: Context): Map<string, Group> {
  const named = entry?.named() ?? [];
  if (named.length > MAX_GROUPS) entry?.stop(`more groups than the limit of ${MAX_GROUPS}`);
  const groups = new Map<string, Group>();
  const owners = new Map<string | number, string>();
  const claim = (what: string | number | undefined, name: string, place: Entry | undefined) => {
    if (!what) return;
    const owner = owners.get(what);
    if (owner === undefined) owners.set(what, name);
    else place?.fail(`${what} is also used by ${quote(owner)}; each group needs its own`);
  };
  for (const { name, value } of named) {
    const fields = value.fields(GROUP_KEYS, ["members"]);
    const group = readGroup(name, fields, context);
    claim(group.multicastAddress, group.name, fields.multicast);
    claim(group.gateway?.localPort, group.name, fields.gateway);
    groups.set(group.name, group);
  }
  // In order of name, so that a clash is settled the same way however the file is arranged.
  for (const name of [...groups.keys()].sort()) {
    const group = groups.get(name) as Group;
    let { multicastAddress } = group;
    if (multicastAddress) continue;
    for (let attempt = 0; !multicastAddress || owners.has(multicastAddress); attempt++) {
      multicastAddress = derivedAddress(group.uri, attempt);
    }
    owners.set(multicastAddress, name);
    groups.set(name, { ...group, multicastAddress });
  }
  return groups;
}

/** In 239.255/16, but for its last 256 addresses, which belong to SSDP and its kin (RFC 2365). */
export function derivedAddress(uri: string, attempt = 0): string {
  const host = createHash("sha256").update(`${attempt} ${uri}`).digest().readUInt32BE() % 0xff00;
  return `239.255.${host >> 8}.${host & 0xff}`;
}

/** A group that shares a user's name must not share the user's URI. */
export function domainOfGroup(domain: string, isUsersName: boolean): string {
  return isUsersName ? `groups.${domain}` : domain;
}

function readPriorities(
  entry: Entry | undefined,
  users: Directory<User>,
  members: ReadonlyMap<User, Entry>,
): Map<string, number> {
  const priorities = new Map<string, number>();
  for (const { name, value } of entry?.named() ?? []) {
    const user = users.find(name);
    const priority = value.as(PRIORITY);
    if (user && !members.has(user)) name.fail(`${quote(user.name)} is not a member of this group`);
    if (user && priority) priorities.set(user.name, priority);
  }
  return priorities;
}

function readGroup(
  place: Entry,
  fields: Fields<(typeof GROUP_KEYS)[number]>,
  { domain, callTypes, users, secrets }: Context,
): Group {
  const name = place.as(NAME) ?? "";
  const members = fields.members ? users.findAll(fields.members) : new Map<User, Entry>();
  const mode = fields.mode?.as(MODE) ?? GROUP_DEFAULTS.mode;
  const gateway = fields.gateway && readGateway(fields.gateway);
  const group: Group = {
    name,
    uri: fields.uri?.as(MCPTT_ID) ?? uriOf(name, domainOfGroup(domain, !!users.get(name)), place),
    members: [...members.keys()],
    priorities: readPriorities(fields.priorities, users, members),
    mode,
    call: fields.call?.as(CALL) ?? GROUP_DEFAULTS.call,
    rules: readRules(fields, callTypes),
    hear: fields.hear?.as(HEAR) ?? GROUP_DEFAULTS.hear,
    home: fields.home?.as(HOME) ?? GROUP_DEFAULTS.home,
    filter: fields.filter?.as(FLAG) ?? GROUP_DEFAULTS.filter,
    record: fields.record?.as(FLAG) ?? GROUP_DEFAULTS.record,
    multicastAddress: fields.multicast?.as(MULTICAST_ADDRESS) ?? "",
    ...secrets.ofGroup(name, place, fields, mode === "off-network"),
    ...(gateway && { gateway }),
  };
  if (group.call === "prearranged" && mode === "off-network") {
    fields.call?.fail("a prearranged call needs a server, and the group is off-network");
  } else if (group.call === "prearranged" && interworks(group)) {
    fields.call?.fail(
      "an LMR radio cannot wait for a call to be set up, so its group must be a chat",
    );
  }
  if (mode === "off-network") {
    const noIwf = "an off-network group has no IWF";
    for (const [user, listed] of members) {
      if (user.radio === "lmr") listed.fail(`${quote(user.name)} is an LMR radio, and ${noIwf}`);
    }
    if (group.rules.override === "dual") {
      fields.override?.fail(
        "dual needs a server, and the group is off-network; use revoke or none",
      );
    }
    if (group.rules.queueLimit > MAX_QUEUED_USERS) {
      fields.queue?.fail(
        `off-network the queue travels in one packet, so the limit is ${MAX_QUEUED_USERS}`,
      );
    }
    if (group.home === "iwf") fields.home?.fail(`the home cannot be iwf: ${noIwf}`);
    fields.gateway?.fail(`a gateway connects to the IWF, and ${noIwf}`);
  } else if (!interworks(group)) {
    fields.gateway?.fail("no member has radio: lmr, so nobody could talk through the gateway");
  }
  return group;
}
