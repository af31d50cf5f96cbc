import type { Scenario } from "../scenario/scenario.js";
import { checkCalm } from "./checks/calm.js";
import { checkEars } from "./checks/ears.js";
import { checkDeclarations } from "./checks/emergencies.js";
import { checkLights } from "./checks/lights.js";
import { checkPresses } from "./checks/presses.js";
import { checkPrivateCalls } from "./checks/private-calls.js";
import { checkTalkers } from "./checks/talkers.js";
import type { Checker, Violation } from "./checks/violation.js";
import { Trace } from "./observe/trace.js";

const CHECKERS: readonly Checker[] = [
  checkPresses,
  checkTalkers,
  checkEars,
  checkDeclarations,
  checkPrivateCalls,
  checkLights,
  checkCalm,
];

/** Runs a scenario whose voices are tones, and gives the first rule that it breaks. */
export function firstViolation(scenario: Scenario): Violation | undefined {
  const trace = new Trace(scenario);
  if (trace.thrown) {
    const { atMs, error } = trace.thrown;
    return { rule: "throw", atMs, seen: (error instanceof Error && error.stack) || String(error) };
  }
  let first: Violation | undefined;
  for (const checker of CHECKERS) {
    for (const found of checker(trace)) if (!first || found.atMs < first.atMs) first = found;
  }
  return first;
}
