// Settings that work, and do nothing in this fleet. `keyup check` notes them.
import { OFF_NETWORK_TIMERS } from "../../src/floor/off-network/timers.js";
import { modelOf } from "./board-models.js";
import type { Remark } from "./faults.js";
import { type Fleet, type Group, interworks, type User } from "./fleet.js";
import { GROUP_DEFAULTS, RULE_DEFAULTS } from "./read-groups.js";

/** A setting, whether it is idle, and why. */
type Case = readonly [key: string, isIdle: boolean, why: string];

const NO_DUAL = "it applies only with override: dual";

export function idleSettingsIn(fleet: Fleet): Remark[] {
  const groups = [...fleet.groups.values()];
  const inDual = new Set(groups.flatMap((it) => (it.rules.override === "dual" ? it.members : [])));
  const under = (at: readonly string[], cases: readonly Case[]): Remark[] =>
    cases.flatMap(([key, isIdle, why]) =>
      isIdle ? [{ at: [...at, key], cause: `has no effect: ${why}` }] : [],
    );
  return [
    ...[...fleet.users.values()].flatMap((user) =>
      under(["users", user.name], userCases(fleet, user, inDual.has(user))),
    ),
    ...groups.flatMap((group) => under(["groups", group.name], groupCases(group))),
    ...under(["privateCalls"], privateCallCases(fleet)),
    ...under(["timers"], timerCases(fleet, groups)),
  ];
}

function userCases(fleet: Fleet, user: User, isInDualGroup: boolean): Case[] {
  const isRadio = user.radio === "lmr";
  const meetsDual = isInDualGroup || fleet.privateCalls.rules.override === "dual";
  const noGroup = "none of this user's groups has override: dual";
  return [
    ["hear", user.hear !== undefined && !isInDualGroup, noGroup],
    [
      "mayChooseOverriding",
      user.mayChooseOverriding && (isRadio || !meetsDual),
      isRadio ? "an LMR radio has no menu" : noGroup,
    ],
    [
      "batteryGauge",
      user.batteryGauge === true && (isRadio || (!!user.board && !modelOf(user.board).takesGauge)),
      "only the plain board takes one",
    ],
    ["dispatcher", isRadio && user.dispatcher, "an LMR radio cannot sign in"],
    ["audio", isRadio && user.audio === "full-duplex", "a keyed LMR radio hears nothing"],
  ];
}

function groupCases(group: Group): Case[] {
  return [
    ["hear", group.hear !== GROUP_DEFAULTS.hear && group.rules.override !== "dual", NO_DUAL],
    [
      "filter",
      group.filter && !interworks(group),
      "the group has no LMR radio, and its home is not the IWF",
    ],
    [
      "record",
      group.record && group.mode === "off-network",
      "no server hears an off-network group",
    ],
    ["members", group.members.length < 2, "it takes two members for anyone to be heard"],
  ];
}

function privateCallCases({ privateCalls, users }: Fleet): Case[] {
  const { duplex, rules, overriddenAudioTo } = privateCalls;
  const handsets = [...users.values()].filter(({ radio }) => radio === "handset");
  const fullDuplex = handsets.filter(({ audio }) => audio === "full-duplex").length;
  // A call falls back to half duplex, and so has a floor, unless both handsets can do without.
  const hasNoFloor = duplex === "full" && fullDuplex === handsets.length;
  const noFloor = "every private call is full-duplex, and so has no floor";
  const isDual = rules.override === "dual";
  const hasOthers = overriddenAudioTo.recorder || overriddenAudioTo.listeners.length > 0;
  return [
    ["duplex", duplex === "full" && fullDuplex < 2, "it takes two users with audio: full-duplex"],
    ["override", hasNoFloor && rules.override !== RULE_DEFAULTS.override, noFloor],
    ["queue", hasNoFloor && rules.queueLimit !== RULE_DEFAULTS.queueLimit, noFloor],
    ["talkLimit", hasNoFloor && rules.talkLimitMs !== RULE_DEFAULTS.talkLimitMs, noFloor],
    [
      hasOthers ? "overriddenAudioTo" : "override",
      isDual && overriddenAudioTo.peer && fullDuplex === 0,
      "neither party hears the other while both talk, since every handset is half-duplex",
    ],
    ["overriddenAudioTo", hasOthers && (hasNoFloor || !isDual), hasNoFloor ? noFloor : NO_DUAL],
  ];
}

function timerCases({ timers }: Fleet, groups: readonly Group[]): Case[] {
  const hasOffNetwork = groups.some(({ mode }) => mode === "off-network");
  return Object.keys(timers).map((name) => [
    name,
    name in OFF_NETWORK_TIMERS && !hasOffNetwork,
    "no group is off-network",
  ]);
}
