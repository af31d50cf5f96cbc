import { fork } from "node:child_process";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Finding } from "./try-seed.js";

/** It is `.ts` in the source and `.js` in dist/. */
const WORKER = fileURLToPath(new URL(`worker${extname(import.meta.url)}`, import.meta.url));
/** Room for a whole run to die young, which spares the collector from copying it. */
const YOUNG_HEAP = "--min-semi-space-size=32";
/** Shrinking takes seconds. A seed that takes this long has a node in an endless loop. */
const PATIENCE_MS = 600_000;

/** Shares the seeds among `jobs` processes. `onSeed` is called as each seed ends, in any order. */
export async function runSeeds(
  seeds: Iterator<number>,
  jobs: number,
  onSeed: (finding: Finding | undefined) => void,
): Promise<void> {
  const workers = new AbortController();
  try {
    await Promise.all(Array.from({ length: jobs }, () => work(seeds, onSeed, workers.signal)));
  } finally {
    workers.abort();
  }
}

function work(
  seeds: Iterator<number>,
  onSeed: (finding: Finding | undefined) => void,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = fork(WORKER, { signal, execArgv: [...process.execArgv, YOUNG_HEAP] });
    const watchdog = setTimeout(() => worker.kill(), PATIENCE_MS).unref();
    let seed: number | undefined;
    const next = (): void => {
      seed = seeds.next().value;
      watchdog.refresh();
      if (seed === undefined) worker.disconnect();
      else worker.send(seed);
    };
    worker.on("error", reject).on("spawn", next);
    worker.on("message", ({ finding }: { finding?: Finding }) => {
      try {
        onSeed(finding);
        next();
      } catch (error) {
        reject(error);
      }
    });
    worker.on("exit", () => {
      clearTimeout(watchdog);
      if (seed === undefined) resolve();
      else reject(new Error(`Seed ${seed} hung, or ended its process.`));
    });
  });
}
