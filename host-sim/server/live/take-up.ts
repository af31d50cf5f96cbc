// A running fleet is changed in place. Its users, groups and rules stay the same objects, so whoever
// reads a priority or a right when it is needed has the new one, and no call has to be made again.
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import { holdBack } from "./hold-back.js";

/** A server or an IWF. */
export interface FleetFollower {
  /** Its fleet has changed. A user or a group that the fleet no longer holds is to be let go. */
  refresh(): void;
}

/**
 * Makes `running` say what `wanted` does, and gives the settings for which that takes a restart.
 * Nothing but `nodes` may share its objects.
 */
export function takeUp(running: Fleet, wanted: Fleet, nodes: readonly FleetFollower[]): string[] {
  const { fleet: next, needRestart } = holdBack(running, structuredClone(wanted));
  const users = new Map([...next.users].map(([name, user]) => [name, keptUser(running, user)]));
  const kept = (list: readonly User[]): User[] =>
    list.map((user) => (next.users.get(user.name) === user && users.get(user.name)) || user);
  const groups = new Map<string, Group>();
  for (const [name, group] of next.groups) {
    groups.set(name, keptGroup(running, { ...group, members: kept(group.members) }));
  }
  const [old, { rules, overriddenAudioTo }] = [running.privateCalls, next.privateCalls];
  const privateCalls = overwrite(old, {
    ...next.privateCalls,
    rules: overwrite(old.rules, rules),
    overriddenAudioTo: overwrite(old.overriddenAudioTo, {
      ...overriddenAudioTo,
      listeners: kept(overriddenAudioTo.listeners),
    }),
  });
  overwrite(running, { ...next, users, groups, privateCalls });
  for (const node of nodes) node.refresh();
  return needRestart;
}

/** With other secrets it is another user, so whatever knew the old ones is out. */
function keptUser(running: Fleet, user: User): User {
  const old = running.users.get(user.name);
  const identity = ["uri", "sipUri", "digestUser", "radio", "password", "key"] as const;
  return old && identity.every((key) => old[key] === user[key]) ? overwrite(old, user) : user;
}

function keptGroup(running: Fleet, group: Group): Group {
  const old = running.groups.get(group.name);
  if (old?.uri !== group.uri || old.mode !== group.mode) return group;
  return overwrite(old, { ...group, rules: overwrite(old.rules, group.rules) });
}

function overwrite<T extends object>(target: T, source: T): T {
  for (const key of Object.keys(target)) if (!(key in source)) Reflect.deleteProperty(target, key);
  return Object.assign(target, source);
}
