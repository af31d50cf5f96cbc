import { existsSync } from "node:fs";
import { networksOf } from "../../hal/provisioning.js";
import type { CallType } from "../../src/floor/rank.js";
import type { VoiceSettings } from "../../src/settings.js";
import { MAX_CALL_LIMIT_MS } from "../files/limits.js";
import { locate } from "../files/load.js";
import { quote, shellWord } from "../files/words.js";
import type { Entry } from "../files/yaml/entry.js";
import { time } from "../files/yaml/quantities.js";
import { type OnNote, readFile, readValue } from "../files/yaml/read-file.js";
import { DOMAIN, oneOf, PATH } from "../files/yaml/values.js";
import { checkVersion } from "../files/yaml/version.js";
import { faultsIn, type Part } from "./faults.js";
import type { Fleet, PrivateCalls, User } from "./fleet.js";
import { Directory, reservedWord } from "./names.js";
import { readServer } from "./read-endpoints.js";
import { RULE_KEYS, readGroups, readRules } from "./read-groups.js";
import { checkUrisDiffer, readSip } from "./read-sip.js";
import { readTimers } from "./read-timers.js";
import { readUsers } from "./read-users.js";
import { Secrets } from "./secrets.js";

export const FLEET_DEFAULTS = {
  domain: "fleet.example",
  callTypes: ["normal", "imminent-peril", "emergency"],
  codec: "pcmu",
  power: "full",
} as const;
export const VOICE_DEFAULTS: VoiceSettings = { level: "as-is", repair: "off" };
export const CALL_TYPE = oneOf(FLEET_DEFAULTS.callTypes);

const FLEET_KEYS = [
  "version",
  "domain",
  "callTypes",
  "types",
  "users",
  "groups",
  "privateCalls",
  "codec",
  "voice",
  "power",
  "timers",
  "server",
  "sip",
  "wifi",
  "secrets",
] as const;
const SCENARIO_KEYS = ["fleet", "steps", "duration", "voices"];
const CODEC = oneOf(["pcmu", "pcma", "g722"]);
const LEVEL = oneOf(["as-is", "auto"]);
const REPAIR = oneOf(["off", "auto"]);
const POWER = oneOf(["full", "saving"]);
const DUPLEX = oneOf(["half", "full"]);
const TIME_LIMIT = time(1000, MAX_CALL_LIMIT_MS);
const SINKS = ["peer", "recorder"] as const;

/** Reads a fleet file and its secrets file. Throws an `InputError` that lists every mistake. */
export function readFleet(path: string, onNote?: OnNote): Fleet {
  return readFile(path, (root, folder) => fleetOf(root, folder), onNote);
}

/** The same for a command that sets up this part for real, and so refuses what would break it. */
export function readFleetFor(part: Part, path: string): Fleet {
  return readFile(path, (root, folder) => fleetOf(root, folder, part));
}

/** The same for a value that has the file's shape. */
export function fleetFrom(value: unknown): Fleet {
  return readValue(value, (root) => fleetOf(root, "."));
}

export function isScenario(root: Entry): boolean {
  return (
    SCENARIO_KEYS.some((key) => root.peek(key)) && (!root.peek("users") || !!root.peek("steps"))
  );
}

/** The result is sound only if no mistake was recorded. */
export function fleetOf(root: Entry, folder: string, part?: Part): Fleet {
  checkVersion(root);
  const fix = root.isWholeFile
    ? `run: keyup keys ${shellWord(root.file)}`
    : "add them, or put the fleet in a file of its own and run keyup keys on it";
  const named = root.peek("secrets");
  const path = secretsPathOf(root, folder);
  if (named && path !== undefined && !existsSync(path)) {
    named.fail(
      `${quote(path)} is missing. Git ignores it, so copy it from whoever set up the fleet. ` +
        `To make new secrets, which means flashing every handset again, ${fix}`,
    );
  }
  const file = path !== undefined && existsSync(path) ? named?.open(path) : undefined;
  const secrets = new Secrets(file);
  const fleet = fleetWith(root, secrets);
  const hasWifiPassword = networksOf(fleet.wifi).some(({ password }) => password);
  if (file && !hasWifiPassword && !secrets.slots.some((slot) => slot.filed ?? slot.inline)) {
    named?.fail(`${quote(file.file)} holds no secret of this fleet; ${fix}`);
  }
  const onNetwork = [...fleet.groups.values()].some((group) => group.mode === "on-network");
  if (file || !named) secrets.checkComplete(onNetwork || fleet.server !== undefined, fix);
  for (const { at, cause, breaks } of faultsIn(fleet)) {
    if (part && breaks.includes(part)) root.at(at).fail(cause);
    else root.at(at).note(cause);
  }
  return fleet;
}

export function secretsPathOf(root: Entry, folder: string): string | undefined {
  const written = root.peek("secrets")?.as(PATH);
  return written === undefined ? undefined : locate(written, folder);
}

/** Reads a fleet without asking that its secrets be complete. */
export function fleetWith(root: Entry, secrets: Secrets): Fleet {
  if (isScenario(root)) root.stop("this is a scenario, and a fleet is needed here");
  const fields = root.fields(FLEET_KEYS, ["users", "groups"]);
  const domain = fields.domain?.as(DOMAIN) ?? FLEET_DEFAULTS.domain;
  const callTypes = fields.callTypes ? readCallTypes(fields.callTypes) : FLEET_DEFAULTS.callTypes;
  const users = readUsers(fields, domain, secrets);
  const directory = new Directory("user", users);
  const server = fields.server && readServer(fields.server);
  const fleet: Fleet = {
    domain,
    callTypes,
    codec: fields.codec?.as(CODEC) ?? FLEET_DEFAULTS.codec,
    voice: readVoice(fields.voice),
    power: fields.power?.as(POWER) ?? FLEET_DEFAULTS.power,
    users,
    groups: readGroups(fields.groups, { domain, callTypes, users: directory, secrets }),
    privateCalls: readPrivateCalls(fields.privateCalls, directory, callTypes),
    timers: readTimers(fields.timers),
    ...(server && { server }),
    ...(fields.sip && { sip: readSip(fields.sip) }),
    ...(fields.wifi && { wifi: secrets.ofWifi(fields.wifi) }),
  };
  checkUrisDiffer(fields, fleet);
  return fleet;
}

function readVoice(entry: Entry | undefined): VoiceSettings {
  const { level, repair } = entry?.fields(["level", "repair"]) ?? {};
  return {
    level: level?.as(LEVEL) ?? VOICE_DEFAULTS.level,
    repair: repair?.as(REPAIR) ?? VOICE_DEFAULTS.repair,
  };
}

function readCallTypes(entry: Entry): CallType[] {
  const listed = entry.items().map((item) => item.as(CALL_TYPE));
  const callTypes = listed.filter((type) => type !== undefined);
  const twice = callTypes.find((type, index) => callTypes.indexOf(type) !== index);
  if (twice) entry.fail(`${quote(twice)} is listed twice`);
  if (!listed.includes("normal") && !listed.includes(undefined)) {
    entry.fail('"normal" must be listed, since every ordinary request has that type');
  }
  return callTypes;
}

function readPrivateCalls(
  entry: Entry | undefined,
  users: Directory<User>,
  callTypes: readonly CallType[],
): PrivateCalls {
  const fields = entry?.fields(["duplex", "timeLimit", ...RULE_KEYS, "overriddenAudioTo"]) ?? {};
  const sinks = new Set<User | (typeof SINKS)[number]>(fields.overriddenAudioTo ? [] : ["peer"]);
  for (const item of fields.overriddenAudioTo?.items() ?? []) {
    const sink = reservedWord(item, SINKS) ?? users.find(item, SINKS);
    if (sink === undefined) continue;
    const name = quote(typeof sink === "string" ? sink : sink.name);
    if (sinks.has(sink)) item.fail(`${name} is listed twice`);
    else if (typeof sink === "string" && users.get(sink)) {
      item.fail(`${name} is also a user's name, so it could mean either; rename the user`);
    } else if (typeof sink !== "string" && sink.radio === "lmr") {
      item.fail(`${name} is an LMR radio, which has no part in private calls`);
    }
    sinks.add(sink);
  }
  const timeLimitMs = fields.timeLimit?.as(TIME_LIMIT);
  return {
    duplex: fields.duplex?.as(DUPLEX) ?? "half",
    ...(timeLimitMs && { timeLimitMs }),
    rules: readRules(fields, callTypes),
    overriddenAudioTo: {
      peer: sinks.has("peer"),
      recorder: sinks.has("recorder"),
      listeners: [...sinks].filter((sink) => typeof sink !== "string"),
    },
  };
}
