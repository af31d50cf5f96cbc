import { BOARD_NAMES } from "../../../fleet/board-models.js";
import type { Dice } from "./dice.js";
import { type DraftFleet, type DraftGroup, handsetsOf, type Options } from "./draft.js";

export const MODES = ["on-network", "dual", "iwf", "off-network", "private", "mixed"] as const;
export type Mode = (typeof MODES)[number];

const HANDSETS = ["ana", "ben", "cy", "dee"];
const RADIOS = ["truck", "tower"];
const HEAR = ["overriding", "overridden", "both"];
/** Few enough that equal ranks are common. */
const PRIORITIES = [1, 10, 10, 50, 120, 255];
const CALL_TYPES = [
  ["normal", "emergency", "imminent-peril"],
  ["normal", "emergency"],
  ["imminent-peril", "normal", "emergency"],
];

const RIGHTS = [[], ["emergency"], ["imminent-peril"]];
/** Each is a set that works together, and stays within what the checkers allow for. */
const TIMERS = [
  { T100: "250ms", T101: "250ms" },
  { T1: "2s", grantLapse: "1500ms", grantRepeat: "200ms" },
  { T3: "100ms" },
  { T7: "300ms", C7: 3, T103: "2s" },
  { T8: "40ms", T20: "60ms" },
  { T104: "200ms", C104: 15 },
  { T201: "55ms", T205: "50ms" },
  { T203: "2s", queueRenewal: "400ms", takenRepeat: "200ms" },
  { TFG2: "2s", TFG11: "300ms", TFG13: "6s" },
];

export function drawFleet(dice: Dice, mode: Mode): DraftFleet {
  const handsets = HANDSETS.slice(0, dice.pick([2, 3, 3, 4, 4, 4]));
  const hasRadios = mode === "iwf" || (mode === "mixed" && dice.chance(0.3));
  const radios = hasRadios ? RADIOS.slice(0, dice.pick([1, 1, 2])) : [];
  const users: DraftFleet["users"] = {};
  for (const name of handsets) users[name] = drawHandset(dice, mode);
  for (const name of radios) users[name] = { ...drawUser(dice), radio: "lmr" };

  const members = [...handsets, ...radios];
  const groups: DraftFleet["groups"] = {};
  if (mode === "off-network" || (mode === "private" && dice.chance(0.2))) {
    groups.site = offNetworkGroup(dice, members);
  } else {
    groups.ops = { ...onNetworkGroup(dice, mode, members), ...(hasRadios && drawHome(dice)) };
  }
  if (mode === "mixed") {
    groups.site = offNetworkGroup(dice, dice.some(handsets, 2));
    const third = dice.some(handsets, 2);
    groups.yard = dice.chance(0.3)
      ? offNetworkGroup(dice, third)
      : { ...onNetworkGroup(dice, mode, third), ...dice.maybe(0.2, drawHome(dice)) };
  }
  for (const group of Object.values(groups)) {
    if (dice.chance(0.25)) group.priorities = { [dice.pick(group.members)]: dice.pick(PRIORITIES) };
  }
  const fleet = {
    users,
    groups,
    ...dice.maybe(0.15, { callTypes: dice.pick(CALL_TYPES) }),
    ...dice.maybe(0.2, { codec: "pcma" }),
    ...dice.maybe(0.25, { timers: Object.assign({}, ...dice.some(TIMERS, 1, 3)) }),
    ...(hasPrivateCalls(mode) && { privateCalls: drawPrivateCalls(dice, handsets) }),
  };
  // The cipher trebles the cost of a run.
  if (dice.chance(0.1)) addSecrets(dice, fleet);
  return fleet;
}

export function hasPrivateCalls(mode: Mode): boolean {
  return mode === "private" || mode === "mixed";
}

function drawUser(dice: Dice): Options {
  return {
    priority: dice.pick(PRIORITIES),
    ...dice.maybe(0.15, { mayOverride: false }),
    ...dice.maybe(0.06, { receiveOnly: true }),
    ...dice.maybe(0.3, { hear: dice.pick(HEAR) }),
  };
}

function drawHandset(dice: Dice, mode: Mode): Options {
  const fullDuplex = dice.chance(mode === "private" ? 0.5 : 0.2);
  return {
    ...drawUser(dice),
    ...dice.maybe(0.2, { mayDeclare: dice.pick(RIGHTS) }),
    ...dice.maybe(hasPrivateCalls(mode) ? 0.12 : 0, { mayCall: false }),
    ...dice.maybe(0.4, { board: fullDuplex ? "esp32s3" : dice.pick(BOARD_NAMES) }),
    ...dice.maybe(0.3, { mayChooseOverriding: true }),
    ...(fullDuplex && { audio: "full-duplex" }),
  };
}

function drawRules(dice: Dice, overrides: readonly string[]): Options {
  return {
    override: dice.pick(overrides),
    ...dice.maybe(0.5, { queue: dice.pick([0, 1, 2]) }),
    ...dice.maybe(0.25, { talkLimit: dice.pick(["1s", "1500ms", "2s", "3s"]) }),
  };
}

function onNetworkGroup(dice: Dice, mode: Mode, members: string[]): DraftGroup {
  const single = ["revoke", "revoke", "none"];
  const overrides = mode === "on-network" ? single : ["dual", "dual", ...single];
  const rules = drawRules(dice, mode === "dual" ? ["dual"] : overrides);
  return { members, ...rules, hear: dice.pick(HEAR) };
}

function offNetworkGroup(dice: Dice, members: string[]): DraftGroup {
  return { members, mode: "off-network", ...drawRules(dice, ["revoke", "revoke", "none"]) };
}

function drawHome(dice: Dice): Options {
  return { home: dice.pick(["mcptt", "iwf"]), filter: dice.chance(0.5) };
}

function drawPrivateCalls(dice: Dice, handsets: readonly string[]): Options {
  return {
    ...drawRules(dice, ["dual", "dual", "revoke", "none"]),
    ...dice.maybe(0.25, { duplex: "full" }),
    ...dice.maybe(0.3, { timeLimit: dice.pick(["2s", "4s", "7s"]) }),
    overriddenAudioTo: dice.some(["peer", "recorder", ...handsets], 0),
  };
}

function addSecrets(dice: Dice, fleet: DraftFleet): void {
  const key = (): string =>
    Array.from({ length: 4 }, () => dice.uint32().toString(16).padStart(8, "0")).join("");
  for (const name of handsetsOf(fleet)) {
    fleet.users[name] = { ...fleet.users[name], password: key(), key: key() };
  }
  for (const group of Object.values(fleet.groups)) {
    if (group.mode === "off-network") group.key = key();
  }
}
