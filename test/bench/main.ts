// npm run bench [-- PART...]. It exits with 1 if a target is missed. docs/performance.md has the
// method and the latest figures.
import { availableParallelism, cpus, loadavg } from "node:os";
import { PARTS } from "./parts.js";
import type { Row } from "./row.js";

const line = (cells) => console.log(`| ${cells.join(" | ")} |`);

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${process.platform}`;
console.log(`Node ${process.version} on ${machine}; load ${loadavg()[0].toFixed(1)}\n`);
line(["Measure", "Target", "Result", "Baseline", "Met"]);
line(["---", "---", "---", "---", "---"]);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) {
  const rows: Row[] = await (await import(PARTS[name])).measure();
  for (const { measure, target, result, baseline, met } of rows) {
    line([measure, target ?? "", result, baseline ?? "", target ? (met ? "yes" : "NO") : ""]);
    if (target && !met) process.exitCode = 1;
  }
}
