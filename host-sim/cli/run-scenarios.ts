import { join } from "node:path";
import { fileNameFor } from "../files/file-name.js";
import { InputError } from "../files/input-error.js";
import { wholeNumberOf } from "../files/whole-number.js";
import { foldName, printable } from "../files/words.js";
import { checkClipsSurvive, runToFolder } from "../simulator/report/run-to-folder.js";
import { terminalReport } from "../simulator/report/terminal.js";
import { MAX_SEED, readScenario } from "../simulator/scenario/read-scenario.js";
import type { Scenario } from "../simulator/scenario/scenario.js";
import { type Engine, NODE_ENGINE } from "../simulator/world/engine.js";
import { InOrder } from "../simulator/world/in-order.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";
import { Progress } from "./progress.js";

export interface RunFlags {
  readonly out?: string;
  readonly seed?: string;
  readonly engine: Engine["name"];
  readonly audio: boolean;
  readonly logs?: boolean;
}

/** Whether every expectation held. Nothing runs until all of the input is known to be good. */
export async function runScenarios(paths: readonly string[], flags: RunFlags): Promise<boolean> {
  if (flags.out === "") throw new InputError("--out needs the name of a folder.");
  const seed = wholeNumberOf("--seed", flags.seed, 0, MAX_SEED);
  const scenarios = readAll(paths);
  const engine = flags.engine === "xs" ? await xsEngine() : NODE_ENGINE;
  const folders = foldersFor(scenarios, flags.out);
  for (const [index, scenario] of scenarios.entries()) {
    if (flags.audio) checkClipsSurvive(scenario, folders[index] as string);
  }
  const failed: string[] = [];
  for (const [index, scenario] of scenarios.entries()) {
    const folder = folders[index] as string;
    const progress = new Progress(printable(scenario.name));
    const logs = logPrinter(progress);
    try {
      const record = runToFolder({ ...scenario, seed: seed ?? scenario.seed }, folder, {
        engine,
        audio: flags.audio,
        observers: flags.logs ? [logs] : [],
        onProgress(nowMs) {
          logs.flush();
          progress.show(nowMs / scenario.durationMs);
        },
      });
      progress.clear();
      if (index > 0) console.log();
      console.log(`${terminalReport(record)}\nReport: ${join(folder, "report.html")}`);
      if (!record.passed) failed.push(paths[index] as string);
    } finally {
      logs.flush();
      progress.clear();
    }
  }
  if (paths.length > 1) {
    console.log(`\n${paths.length - failed.length} of ${paths.length} scenarios passed.`);
    for (const path of failed) console.log(`  FAILED: ${path}`);
  }
  return failed.length === 0;
}

function logPrinter(progress: Progress): WorldObserver & { flush(): void } {
  const lines = new InOrder<{ atMs: number; text: string }>(({ atMs, text }) => {
    progress.clear();
    console.log(printable(`${(atMs / 1000).toFixed(3)} ${text}`));
  });
  return {
    logLine: (user, line, atMs) => lines.add({ atMs, text: `[${user}] ${line}` }),
    flush: () => lines.flush(),
  };
}

/** Reports the mistakes of every file at once. */
function readAll(paths: readonly string[]): Scenario[] {
  const refusals = new Set<string>();
  const notes = new Set<string>();
  const scenarios = paths.flatMap((path) => {
    try {
      return [readScenario(path, (note) => notes.add(note))];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.add(error.message);
      return [];
    }
  });
  for (const note of notes) console.error(note);
  if (refusals.size > 0) throw new InputError([...refusals].join("\n"));
  return scenarios;
}

async function xsEngine(): Promise<Engine> {
  const { XsEngine } = await import("../simulator/xs/xs-engine.js");
  return new XsEngine();
}

/** A name that is taken, in any letter case, gets a number. */
function foldersFor(scenarios: readonly Scenario[], out: string | undefined): string[] {
  if (out !== undefined && scenarios.length === 1) return [out];
  const taken = new Set<string>();
  return scenarios.map(({ name }) => {
    let unique = name;
    for (let number = 2; taken.has(foldName(unique)); number++) unique = `${name}-${number}`;
    taken.add(foldName(unique));
    return join(out ?? "out", fileNameFor(unique));
  });
}
