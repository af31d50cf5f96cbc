import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError } from "../files/input-error.js";
import { makeFolder } from "../files/save.js";
import { wholeNumberOf } from "../files/whole-number.js";
import { MAX_SEED } from "../simulator/scenario/read-scenario.js";
import { RULES } from "../simulator/soak/checks/violation.js";
import { runSeeds } from "../simulator/soak/pool.js";
import { Progress } from "./progress.js";

const DEFAULT_SEEDS = 200;
const MAX_JOBS = 256;
/** One fault can fail thousands of seeds, and shrinking each takes seconds. */
const MAX_FAILURES = 10;

export interface SoakFlags {
  readonly seeds?: string;
  readonly seed?: string;
  readonly out: string;
  readonly jobs?: string;
}

/** Whether every seed passed. */
export async function runSoak(flags: SoakFlags): Promise<boolean> {
  if (flags.out === "") throw new InputError("--out needs the name of a folder.");
  const first = wholeNumberOf("--seed", flags.seed, 0, MAX_SEED) ?? 1;
  const count =
    wholeNumberOf("--seeds", flags.seeds, 1, MAX_SEED + 1 - first) ??
    (flags.seed === undefined ? DEFAULT_SEEDS : 1);
  const jobs = wholeNumberOf("--jobs", flags.jobs, 1, MAX_JOBS) ?? availableParallelism();
  const progress = new Progress(`${count} seeds`);
  let [ran, failed] = [0, 0];
  function* seeds(): Iterator<number> {
    for (let seed = first; seed < first + count && failed < MAX_FAILURES; seed++) yield seed;
  }
  try {
    await runSeeds(seeds(), Math.min(jobs, count), (finding) => {
      progress.show(++ran / count);
      if (finding === undefined) return;
      const { seed, violation, text } = finding;
      const path = join(flags.out, `seed-${seed}.yaml`);
      failed++;
      progress.clear();
      console.log(`Seed ${seed} FAILED. ${RULES[violation.rule]}`);
      console.log(`  At ${violation.atMs} ms: ${violation.seen}.`);
      makeFolder(flags.out);
      writeFileSync(path, text);
      console.log(`  Scenario: ${path}`);
    });
  } finally {
    progress.clear();
  }
  const rest = ran < count ? ` The other ${count - ran} were not run.` : "";
  console.log(`${ran - failed} of ${ran} seeds passed, from seed ${first}.${rest}`);
  return failed === 0;
}
