import { dirname, parse } from "node:path";
import { rateOf } from "../../../src/voice/rate.js";
import { MAX_DURATION_MS, MAX_STEPS } from "../../files/limits.js";
import { locate } from "../../files/load.js";
import { tidy } from "../../files/words.js";
import type { Entry } from "../../files/yaml/entry.js";
import { amount, time, timeText, wholeNumber } from "../../files/yaml/quantities.js";
import { type OnNote, readFile, readValue } from "../../files/yaml/read-file.js";
import { PATH } from "../../files/yaml/values.js";
import { checkVersion } from "../../files/yaml/version.js";
import type { Fleet } from "../../fleet/fleet.js";
import { fleetOf, isScenario } from "../../fleet/read-fleet.js";
import { Cast } from "./cast.js";
import { doubtAbout } from "./doubts.js";
import { ACTIONS } from "./read-actions.js";
import { readNetwork } from "./read-network.js";
import { DEFAULT_NETWORK, type Scenario, type Step, type VoiceSource } from "./scenario.js";

export const MAX_SEED = 2 ** 32 - 1;

/** How long a scenario with no `duration` runs on after its last step. */
const TAIL_MS = 1000;

const SCENARIO_KEYS = [
  "version",
  "fleet",
  "seed",
  "duration",
  "network",
  "voices",
  "steps",
] as const;
const VERBS = Object.keys(ACTIONS) as (keyof typeof ACTIONS)[];
const STEP_KEYS = ["at", "say", ...VERBS] as const;
const AT = time(0, MAX_DURATION_MS);
const DURATION = time(1, MAX_DURATION_MS);
const SEED = wholeNumber(0, MAX_SEED);
const TONE = { 8000: amount(20, 3900, "Hz"), 16000: amount(20, 7000, "Hz") };

/** Reads a scenario and the files it names. Throws an `InputError` that lists every mistake. */
export function readScenario(path: string, onNote?: OnNote): Scenario {
  return readFile(path, scenarioOf, onNote);
}

/** The same for a value that has the file's shape. Its paths start from `folder`. */
export function scenarioFrom(value: unknown, folder = ".", onNote?: OnNote): Scenario {
  return readValue(value, (root) => scenarioOf(root, folder), onNote);
}

/** The actions of one step that has the file's shape. */
export function stepsFrom(value: unknown, cast: Cast, nowMs: number, onNote: OnNote): Step[] {
  return readValue(value, (root) => readStep(root, cast, nowMs), onNote);
}

/** The result is sound only if no mistake was recorded. */
export function scenarioOf(root: Entry, folder: string): Scenario {
  checkVersion(root);
  if (root.peek("users") && !isScenario(root)) {
    root.stop('this is a fleet, and a scenario is needed here: one with "fleet" and "steps"');
  }
  const fields = root.fields(SCENARIO_KEYS);
  const fleet = readOwnFleet(
    fields.fleet ?? root.stop('"fleet" is missing: give the path of a fleet file, or the fleet'),
    folder,
  );
  const cast = new Cast(fleet, folder);
  const durationMs = fields.duration?.as(DURATION);
  const items = fields.steps?.items() ?? [];
  if (items.length > MAX_STEPS) fields.steps?.stop(`more steps than the limit of ${MAX_STEPS}`);
  const steps: Step[] = [];
  for (const item of items)
    steps.push(...readStep(item, cast, steps.at(-1)?.atMs ?? 0, durationMs));
  steps.sort((a, b) => a.atMs - b.atMs);
  return {
    name: root.file ? parse(root.file).name : "scenario",
    fleet,
    seed: fields.seed?.as(SEED) ?? 1,
    durationMs: durationMs ?? Math.min((steps.at(-1)?.atMs ?? 0) + TAIL_MS, MAX_DURATION_MS),
    network: { ...DEFAULT_NETWORK, ...readNetwork(fields.network) },
    voices: fields.voices
      ? cast.perUser(fields.voices, (value) => readVoice(value, cast))
      : new Map(),
    steps,
  };
}

function readOwnFleet(entry: Entry, folder: string): Fleet {
  if (entry.tree.kind === "table") return fleetOf(entry, folder);
  const written = entry.as(PATH) ?? entry.stop("the steps cannot be checked without a fleet");
  const path = locate(written, folder);
  return fleetOf(entry.open(path), dirname(path));
}

function readVoice(entry: Entry, cast: Cast): VoiceSource | undefined {
  if (entry.tree.kind === "leaf") return cast.clip(entry);
  const toneHz = entry.fields(["tone"], ["tone"]).tone?.as(TONE[rateOf(cast.fleet.codec)]);
  return toneHz === undefined ? undefined : { toneHz };
}

/** @param beforeMs The time from which an `at` that starts with "+" counts. */
function readStep(
  entry: Entry,
  cast: Cast,
  beforeMs: number,
  durationMs = MAX_DURATION_MS,
): Step[] {
  const fields = entry.fields(STEP_KEYS, ["at"]);
  const { at, say, ...verbs } = fields;
  const isRelative =
    at?.tree.kind === "leaf" && tidy(at.tree.text).normalize("NFKC").startsWith("+");
  const atMs = (at?.as(AT) ?? 0) + (isRelative ? beforeMs : 0);
  if (atMs > durationMs) {
    at?.fail(`${timeText(atMs)} is after the end, since the duration is ${timeText(durationMs)}`);
  }
  if (!fields.press) say?.fail('needs "press" in the same step, to tell who speaks');
  if (at && entry.tree.kind === "table" && entry.tree.pairs.length === 1) {
    entry.fail("the step has a time and nothing to do");
  }
  return Object.entries(verbs).flatMap(([verb, value]) => {
    if (value.isBlank) return value.fail("the value is missing") ?? [];
    const actions = ACTIONS[verb as keyof typeof ACTIONS](value, cast, fields);
    for (const action of actions) {
      const doubt = doubtAbout(action, cast.fleet);
      if (doubt) value.note(doubt);
    }
    return actions.map((action) => ({ atMs, line: entry.line, action }));
  });
}
