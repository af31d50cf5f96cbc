import { scenarioFrom } from "../scenario/read-scenario.js";
import { scenarioText } from "../scenario/write-scenario.js";
import { firstViolation } from "./check.js";
import { RULES, type Violation } from "./checks/violation.js";
import { drawScenario } from "./draw/scenario.js";
import { shrink } from "./shrink.js";

export interface Finding {
  readonly seed: number;
  readonly violation: Violation;
  /** The shrunk scenario's file. */
  readonly text: string;
}

/** Undefined if the seed's scenario breaks no rule. */
export function trySeed(seed: number): Finding | undefined {
  const drawn = drawScenario(seed);
  const first = firstViolation(scenarioFrom(drawn));
  if (first === undefined) return undefined;
  const { draft, violation } = shrink({ draft: drawn, violation: first });
  const { rule, atMs, seen } = violation;
  const comment = [
    `Found by keyup soak --seed ${seed}, and shrunk.`,
    `The rule: ${RULES[rule]}`,
    ...`At ${atMs} ms: ${seen}.`.split("\n"),
  ];
  // The keys were drawn for this seed and protect nothing, and the failure may need them.
  const file = scenarioText(scenarioFrom(draft), { secrets: true });
  return { seed, violation, text: comment.map((line) => `# ${line}\n`).join("") + file };
}
