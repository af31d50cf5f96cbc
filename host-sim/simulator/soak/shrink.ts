// Cuts a failing scenario down to what its failure needs.

import { InputError } from "../../files/input-error.js";
import { scenarioFrom } from "../scenario/read-scenario.js";
import type { Scenario } from "../scenario/scenario.js";
import { firstViolation } from "./check.js";
import type { Violation } from "./checks/violation.js";
import { type Draft, ms, type Options, timeOf } from "./draw/draft.js";

/** The run goes on this long after the violation, so that its report shows what came of it. */
const AFTERMATH_MS = 500;

export interface Failure {
  readonly draft: Draft;
  readonly violation: Violation;
}

/** The result breaks the same rule, and no longer would without any one step, user or option. */
export function shrink(failure: Failure): Failure {
  let best = failure;
  const attempt = (draft: Draft): boolean => {
    const scenario = readable(draft);
    const violation = scenario && firstViolation(scenario);
    if (!violation || gistOf(violation) !== gistOf(failure.violation)) return false;
    best = { draft, violation };
    return true;
  };
  for (let before: Failure | undefined; before !== best; ) {
    const endMs = best.violation.atMs + AFTERMATH_MS;
    if (endMs < Number.parseInt(best.draft.duration, 10)) attempt(endingAt(best.draft, endMs));
    before = best;
    for (const name of Object.keys(best.draft.fleet.users)) attempt(withoutUser(best.draft, name));
    for (let size = Math.ceil(best.draft.steps.length / 4); size > 0; size >>= 1) {
      for (let end = best.draft.steps.length; end > 0; end -= size) {
        const steps = best.draft.steps.filter((_, index) => index < end - size || index >= end);
        attempt({ ...best.draft, steps });
      }
    }
    const clear = without(best.draft, (path) => ["key", "password"].includes(path.at(-1) ?? ""));
    if (JSON.stringify(clear) !== JSON.stringify(best.draft)) attempt(clear);
    for (const option of optionsOf(best.draft)) {
      const plainer = without(best.draft, (path) => path.join() === option.join());
      if (JSON.stringify(plainer) !== JSON.stringify(best.draft)) attempt(plainer);
    }
  }
  return best;
}

/** The kind of failure: its rule and its first verb. Names and times change as the scenario does. */
function gistOf({ rule, seen }: Violation): string {
  const verb = /^\S+(?:, \S+)* (\S+)/.exec(seen.replace(/the call of \S+ and /, ""))?.[1];
  return `${rule} ${verb}`;
}

/** A cut can leave a step that names what is gone. */
function readable(draft: Draft): Scenario | undefined {
  try {
    return scenarioFrom(draft);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function endingAt(draft: Draft, endMs: number): Draft {
  const steps = draft.steps.filter((step) => timeOf(step) <= endMs);
  return { ...draft, duration: ms(endMs), steps };
}

function withoutUser(draft: Draft, name: string): Draft {
  const steps = draft.steps.filter((step) => !JSON.stringify(step).includes(`"${name}"`));
  return without({ ...draft, steps }, (path, value) => path.at(-1) === name || value === name);
}

/** The path of every key that may have a default. */
function optionsOf({ fleet, network, steps }: Draft): string[][] {
  const paths = (map: Options, path: string[]): string[][] =>
    Object.entries(map).flatMap(([key, value]) => {
      const isMap = typeof value === "object" && !Array.isArray(value);
      return [[...path, key], ...(isMap ? paths(value as Options, [...path, key]) : [])];
    });
  return [
    ...paths(fleet, ["fleet"]),
    ...paths(network, ["network"]),
    ...steps.flatMap((step, at) =>
      paths({ ...(step.network as Options) }, ["steps", `${at}`, "network"]),
    ),
  ];
}

function without<T>(
  tree: T,
  drops: (path: string[], value: unknown) => boolean,
  at: string[] = [],
): T {
  if (typeof tree !== "object" || tree === null) return tree;
  const entries = Object.entries(tree)
    .filter(([key, value]) => !drops([...at, key], value))
    .map(([key, value]) => [key, without(value, drops, [...at, key])]);
  return Array.isArray(tree)
    ? (entries.map(([, value]) => value) as T)
    : Object.fromEntries(entries);
}
