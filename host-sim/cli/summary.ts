// What `keyup check` understood, in words. It never includes a password or a key.

import { basename } from "node:path";
import { networksOf } from "../../hal/provisioning.js";
import { type FloorRules, URGENT_TYPES } from "../../src/floor/rank.js";
import { listOf } from "../files/words.js";
import { timeText } from "../files/yaml/quantities.js";
import {
  type Fleet,
  type Group,
  interworks,
  type PrivateCalls,
  type User,
} from "../fleet/fleet.js";
import { settingsFor } from "../fleet/handset-settings.js";
import { VOICE_DEFAULTS } from "../fleet/read-fleet.js";
import { differences, timersShape } from "../fleet/write-fleet.js";
import { counted } from "../simulator/report/draw/words.js";
import {
  DEFAULT_NETWORK,
  type Expectation,
  type Scenario,
  type VoiceSource,
} from "../simulator/scenario/scenario.js";
import { networkShape } from "../simulator/scenario/write-scenario.js";

const MAX_ROWS = 40;

export function fleetSummary(fleet: Fleet): string[] {
  const users = [...fleet.users.values()];
  const groups = [...fleet.groups.values()];
  const grouped = new Set(groups.flatMap((group) => group.members));
  const { server, wifi } = fleet;
  const networks = networksOf(wifi).map(
    ({ ssid, password }) => `"${ssid}", ${password ? "with a password" : "open"}`,
  );
  return [
    `Fleet ${fleet.domain}: ${counted(users.length, "user")}, ${counted(groups.length, "group")}`,
    ...rows("Users", users, (user) => [user.name, userText(user, grouped.has(user))]),
    ...rows("Groups", groups, (group) => [group.name, groupText(group)]),
    ...lines({
      "Call types": fleet.callTypes.join(" < "),
      "Private calls": privateCallsText(fleet.privateCalls),
      "Private call menu": menuText(fleet, users),
      Codec: fleet.codec,
      Voice: settingsText(differences(fleet.voice, VOICE_DEFAULTS)),
      Power: fleet.power === "saving" ? "saving, so an idle handset dozes" : undefined,
      Encryption: [...users, ...groups.filter(isDirect)].some((owner) => owner.key)
        ? "on"
        : "off, so calls are in the clear",
      Passwords: users.some((user) => user.password) ? "on" : "off, so anyone can register",
      Timers: settingsText(timersShape(fleet)),
      Server: server && `${server.address}:${server.port}`,
      "Wi-Fi": wifi && networks.join("; "),
    }),
  ];
}

export function scenarioSummary(scenario: Scenario): string[] {
  const { steps, network } = scenario;
  const expects = steps.flatMap(({ action }) => (action.do === "expect" ? [action.expect] : []));
  const expectations = expects.reduce((sum, expect) => sum + outcomesIn(expect), 0);
  const { delayMs, jitterMs, loss } = network;
  const shown = { ...differences(network, DEFAULT_NETWORK), delayMs, jitterMs, loss };
  return [
    `Scenario: ${counted(steps.length - expects.length, "action")} and ` +
      `${counted(expectations, "expectation")} in ${timeText(scenario.durationMs)}, seed ${scenario.seed}`,
    `Network: ${settingsText(networkShape(shown))}`,
    ...rows("Voices", [...scenario.voices], ([name, voice]) => [name, voiceText(voice)]),
    "",
    ...fleetSummary(scenario.fleet),
  ];
}

/** As a run counts them: `hears`, `shows` and `light` give one for each user. */
function outcomesIn({ talking, queued, dozing, hears, shows, light }: Expectation): number {
  const perUser = (hears?.size ?? 0) + (shows?.size ?? 0) + (light?.size ?? 0);
  return [talking, queued, dozing].filter(Boolean).length + perUser;
}

function userText(user: User, grouped: boolean): string {
  return phrases(
    `priority ${user.priority}`,
    user.radio === "lmr" && "LMR radio",
    user.board && `board ${user.board}`,
    user.audio === "full-duplex" && user.audio,
    user.receiveOnly && "receive only",
    !user.mayOverride && "may not override",
    user.mayDeclare.length < URGENT_TYPES.length &&
      `may declare ${user.mayDeclare.length > 0 ? `only ${user.mayDeclare}` : "nothing urgent"}`,
    user.batteryGauge && "battery gauge",
    user.dispatcher && "dispatcher",
    !user.mayCall && "may not place private calls",
    user.hear && `hears ${user.hear}`,
    user.mayChooseOverriding && "may choose the overriding talker",
    !grouped && "in no group",
  );
}

function groupText(group: Group): string {
  const { gateway, rules } = group;
  const names = group.members.map((user) => user.name);
  const settings = phrases(
    isDirect(group) ? `off-network at ${group.multicastAddress}` : group.mode,
    ...(group.call === "prearranged" ? [group.call] : []),
    rulesText(rules),
    ...[...group.priorities].map(([name, priority]) => `${name} at priority ${priority}`),
    rules.override === "dual" && `hear ${group.hear}`,
    interworks(group) && `home ${group.home}`,
    group.record && "recorded",
    interworks(group) && group.filter && "filtered",
    gateway && `gateway ${gateway.address}:${gateway.port} from port ${gateway.localPort}`,
  );
  return `${listOf(names, "and") || "no members"}; ${settings}`;
}

function privateCallsText({ duplex, timeLimitMs, rules, overriddenAudioTo }: PrivateCalls): string {
  const limit = timeLimitMs !== undefined && `time limit ${timeText(timeLimitMs)}`;
  if (duplex === "full") return phrases("full-duplex", limit);
  const { peer, recorder, listeners } = overriddenAudioTo;
  const sinks = phrases(
    peer && "peer",
    recorder && "recorder",
    ...listeners.map((user) => user.name),
  );
  const overridden = rules.override === "dual" && `overridden audio to ${sinks || "nobody"}`;
  return phrases("half-duplex", limit, rulesText(rules), overridden);
}

function rulesText({ override, queueLimit, talkLimitMs }: FloorRules): string {
  return `override ${override}, queue ${queueLimit}, talk limit ${timeText(talkLimitMs)}`;
}

function voiceText(voice: VoiceSource): string {
  if ("toneHz" in voice) return `a tone of ${voice.toneHz} Hz`;
  return `${basename(voice.path)}, ${timeText(Math.round((voice.samples.length * 1000) / voice.rateHz))}`;
}

function isDirect(group: Group): boolean {
  return group.mode === "off-network";
}

function rows<T>(title: string, items: readonly T[], row: (item: T) => [string, string]): string[] {
  const shown = items.slice(0, MAX_ROWS).map(row);
  const width = Math.max(...shown.map(([name]) => name.length));
  const more = items.length > MAX_ROWS ? [`  and ${items.length - MAX_ROWS} more`] : [];
  const body = shown.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`);
  return items.length === 0 ? [] : [`${title}:`, ...body, ...more];
}

function lines(facts: Record<string, string | undefined>): string[] {
  return Object.entries(facts).flatMap(([title, text]) => (text ? [`${title}: ${text}`] : []));
}

function settingsText(shape: Record<string, unknown>): string {
  return phrases(
    ...Object.entries(shape).map(([key, value]) => value !== undefined && `${key} ${value}`),
  );
}

function phrases(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}

/** Undefined if every handset can call every other. */
function menuText(fleet: Fleet, users: readonly User[]): string | undefined {
  const handsets = users.filter((user) => user.radio === "handset");
  const caller = handsets.find((user) => user.mayCall);
  const offered = caller && settingsFor(fleet, caller, undefined).contacts.length;
  if (offered === undefined || offered === handsets.length - 1) return undefined;
  return `each handset offers about ${offered} of the ${handsets.length - 1} others, those in its groups first`;
}
