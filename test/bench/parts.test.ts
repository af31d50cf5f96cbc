import { execFileSync } from "node:child_process";
import test from "ava";
import { PARTS } from "./parts.js";

test("every part of the benchmark loads outside AVA", (t) => {
  const urls = Object.values(PARTS).map((file) => new URL(file, import.meta.url).href);
  const script =
    "for (const url of process.argv.slice(1)) console.log(typeof (await import(url)).measure)";
  const args = ["--import=tsx", "--input-type=module", "--eval", script, ...urls];
  const printed = execFileSync(process.execPath, args, { encoding: "utf8" });
  t.is(printed, "function\n".repeat(urls.length));
});
