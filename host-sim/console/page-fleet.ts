// The part of a fleet that goes on the page.

import { InputError } from "../files/input-error.js";
import { advice, listOf, quote } from "../files/words.js";
import { BOARD_NAMES, misfitOf } from "../fleet/board-models.js";
import type { Fleet, Group, User } from "../fleet/fleet.js";
import { userNamed } from "../fleet/names.js";

const MAX_PAGE_USERS = 24;

/** A server keeps one handset for each user, so with a real one nobody is chosen by default. */
export function chooseUsers(fleet: Fleet, names: readonly string[], realServer: boolean): User[] {
  const all = [...fleet.users.values()];
  if (names.length === 0 && !realServer) return all.slice(0, MAX_PAGE_USERS);
  if (names.length === 0) {
    const handsets = all.filter(({ radio }) => radio === "handset").map(({ name }) => name);
    throw new InputError(
      "A handset on the page takes the place of that user's real one on the server. " +
        `Name those that you want with --user: ${listOf(handsets, "or")}.`,
    );
  }
  const named = new Set(names.map((name) => userNamed(fleet, name)));
  const chosen = all.filter((user) => named.has(user));
  const lmr = chosen.find(({ radio }) => radio === "lmr");
  if (lmr && realServer) {
    throw new InputError(`${quote(lmr.name)} is an LMR radio, which cannot join with --server.`);
  }
  if (chosen.length > MAX_PAGE_USERS) {
    throw new InputError(`The page holds ${MAX_PAGE_USERS} users, not ${chosen.length}.`);
  }
  return chosen;
}

/** Gives the board to each handset that has none. */
export function onBoard(users: readonly User[], name: string): User[] {
  const board = BOARD_NAMES.find((known) => known === name);
  if (!board) throw new InputError(`Unknown board ${quote(name)}; ${advice(name, BOARD_NAMES)}`);
  return users.map((user) => {
    if (user.radio === "lmr" || user.board !== undefined) return user;
    const misfit = misfitOf({ ...user, board });
    if (misfit) throw new InputError(`${quote(user.name)} ${misfit}.`);
    return { ...user, board };
  });
}

/**
 * The fleet with only these users and their groups, and no secret. The simulation runs this one, so
 * nothing that it sends or saves can give a secret away, and a replay matches packet for packet.
 */
export function publicFleet(fleet: Fleet, chosen: readonly User[]): Fleet {
  const users = new Map(
    chosen.map(({ password: _password, key: _key, ...user }) => [user.name, user]),
  );
  const kept = (members: readonly User[]) => members.flatMap(({ name }) => users.get(name) ?? []);
  const groups = [...fleet.groups.values()]
    .map(
      ({ key: _key, ...group }): Group => ({
        ...group,
        members: kept(group.members),
        priorities: new Map([...group.priorities].filter(([name]) => users.has(name))),
      }),
    )
    .filter(({ members }) => members.length > 0);
  const { domain, callTypes, codec, voice, timers, privateCalls } = fleet;
  const { overriddenAudioTo } = privateCalls;
  return {
    ...{ domain, callTypes, codec, voice, timers, users },
    // A page has no battery to save.
    power: "full",
    groups: new Map(groups.map((group) => [group.name, group])),
    privateCalls: {
      ...privateCalls,
      overriddenAudioTo: { ...overriddenAudioTo, listeners: kept(overriddenAudioTo.listeners) },
    },
  };
}
