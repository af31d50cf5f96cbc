// A fleet in the shape of its file. Defaults are left out, and so is `undefined` when it is printed.
import { networksOf } from "../../hal/provisioning.js";
import type { FloorRules } from "../../src/floor/rank.js";
import { mcpttId } from "../../src/wire/mcptt-id.js";
import { timeText } from "../files/yaml/quantities.js";
import { nameNode, quoted } from "../files/yaml/yaml-nodes.js";
import type { Fleet, Group, PrivateCalls, User } from "./fleet.js";
import { FLEET_DEFAULTS, VOICE_DEFAULTS } from "./read-fleet.js";
import { derivedAddress, domainOfGroup, GROUP_DEFAULTS, RULE_DEFAULTS } from "./read-groups.js";
import { isCounter } from "./read-timers.js";
import { USER_DEFAULTS } from "./read-users.js";

type Shape = Record<string, unknown>;

export function fleetShape(fleet: Fleet, withSecrets: boolean): Shape {
  const secret = (text: string | undefined) => (withSecrets && text ? quoted(text) : undefined);
  const { domain, server, sip } = fleet;
  const networks = networksOf(fleet.wifi).map(({ ssid, password }) => ({
    ssid: quoted(ssid),
    password: secret(password),
  }));
  return {
    ...differences(fleet, FLEET_DEFAULTS),
    voice: unlessEmpty(differences(fleet.voice, VOICE_DEFAULTS)),
    users: byName(fleet.users, (user: User) => ({
      ...differences(user, USER_DEFAULTS),
      uri: user.uri === mcpttId(user.name, domain) ? undefined : quoted(user.uri),
      sipUri: user.sipUri && quoted(user.sipUri),
      digestUser: user.digestUser && quoted(user.digestUser),
      password: secret(user.password),
      key: secret(user.key),
    })),
    groups: byName(fleet.groups, (group) => ({
      ...groupShape(fleet, group),
      key: secret(group.key),
    })),
    privateCalls: unlessEmpty(privateCallsShape(fleet.privateCalls)),
    timers: unlessEmpty(timersShape(fleet)),
    server: server && `${server.address}:${server.port}`,
    sip: sip && {
      service: sip.service && quoted(sip.service),
      refresh: sip.refreshMs && timeText(sip.refreshMs),
    },
    wifi: networks.length > 1 ? networks : networks[0],
  };
}

export function timersShape({ timers }: Fleet): Record<string, number | string> {
  return Object.fromEntries(
    Object.entries(timers).map(([name, value]) => [
      name,
      isCounter(name) ? value : timeText(value),
    ]),
  );
}

/** A `Map` keeps the order of names such as `2` and `1`, which an object would not. */
export function byName<T>(items: ReadonlyMap<string, T>, shape: (item: T) => unknown) {
  return new Map([...items].map(([name, item]) => [nameNode(name), shape(item)]));
}

export function unlessEmpty(shape: Shape): Shape | undefined {
  return Object.values(shape).some((value) => value !== undefined) ? shape : undefined;
}

/** The keys of `defaults` for which `actual` has another value. */
export function differences<T extends object>(
  actual: T,
  defaults: { readonly [key in keyof T]?: unknown },
): Partial<T> {
  const keys = Object.keys(defaults) as (keyof T)[];
  const changed = keys.filter((key) => String(actual[key]) !== String(defaults[key]));
  return Object.fromEntries(changed.map((key) => [key, actual[key]])) as Partial<T>;
}

function groupShape({ domain, users }: Fleet, group: Group): Shape {
  const usualUri = mcpttId(group.name, domainOfGroup(domain, users.has(group.name)));
  const { multicastAddress, uri, members, priorities, gateway } = group;
  return {
    members: members.map((user) => nameNode(user.name)),
    priorities: priorities.size > 0 ? byName(priorities, (priority) => priority) : undefined,
    uri: uri === usualUri ? undefined : quoted(uri),
    ...differences(group, GROUP_DEFAULTS),
    ...rulesShape(group.rules),
    gateway,
    multicast: multicastAddress === derivedAddress(uri) ? undefined : multicastAddress,
  };
}

function rulesShape(rules: FloorRules): Shape {
  const { override, queueLimit, talkLimitMs } = differences(rules, RULE_DEFAULTS);
  return { override, queue: queueLimit, talkLimit: talkLimitMs && timeText(talkLimitMs) };
}

function privateCallsShape(calls: PrivateCalls): Shape {
  const { duplex, timeLimitMs, rules, overriddenAudioTo } = calls;
  const { peer, recorder, listeners } = overriddenAudioTo;
  const sinks = [
    ...(peer ? ["peer"] : []),
    ...(recorder ? ["recorder"] : []),
    ...listeners.map((user) => nameNode(user.name)),
  ];
  return {
    duplex: duplex === "half" ? undefined : duplex,
    timeLimit: timeLimitMs && timeText(timeLimitMs),
    ...rulesShape(rules),
    overriddenAudioTo: peer && sinks.length === 1 ? undefined : sinks,
  };
}
