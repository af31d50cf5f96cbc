// What a running server cannot change: its ports, its timers, and the way to each group's radios.
import { isDeepStrictEqual } from "node:util";
import { type Fleet, type Group, interworks, type User } from "../../fleet/fleet.js";

const NO_INTERWORKING = { home: "mcptt", filter: false, gateway: undefined, members: [] } as const;

/** `wanted`, with those settings as they are in `running`, and the names of the ones that differ. */
export function holdBack(running: Fleet, wanted: Fleet): { fleet: Fleet; needRestart: string[] } {
  const needRestart: string[] = [];
  const note = (setting: string, now: unknown, then: unknown): void => {
    if (!isDeepStrictEqual(now, then)) needRestart.push(setting);
  };
  note("timers", running.timers, wanted.timers);
  // Handsets are told of a new port at once, so that they can be moved to another server.
  note("server's port", running.server?.port, wanted.server?.port ?? running.server?.port);
  const groups = new Map(wanted.groups);
  for (const group of groups.values()) {
    const known = running.groups.get(group.name);
    const old = known?.uri === group.uri && known.mode === group.mode ? known : NO_INTERWORKING;
    if (!interworks(group) && !(old === known && interworks(known))) continue;
    const { home, filter, gateway } = old;
    const at = `groups.${group.name}`;
    note(`${at}.home`, home, group.home);
    note(`${at}.filter`, filter, group.filter);
    note(`${at}.gateway`, gateway, group.gateway);
    note(`the LMR radios of ${at}`, namesOf(radiosIn(old)), namesOf(radiosIn(group)));
    groups.set(group.name, { ...group, home, filter, gateway, members: membersOf(old, group) });
  }
  if ([...running.groups.values()].some((group) => radiosIn(group).length > 0)) {
    note("voice.level for LMR radios", running.voice.level, wanted.voice.level);
  }
  return { fleet: { ...wanted, groups, timers: running.timers }, needRestart };
}

/** The wanted handsets, and the radios that the group was started with. */
function membersOf(old: Pick<Group, "members">, { members }: Group): User[] {
  const radios = new Map(radiosIn(old).map((radio) => [radio.uri, radio]));
  const staying = members.filter(({ radio, uri }) => (radio === "lmr") === radios.has(uri));
  for (const { uri } of staying) radios.delete(uri);
  return [...staying, ...radios.values()];
}

function radiosIn({ members }: Pick<Group, "members">): User[] {
  return members.filter(({ radio }) => radio === "lmr");
}

function namesOf(users: readonly User[]): string[] {
  return users.map(({ name }) => name).sort();
}
