import { spawn, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../host-sim/cli/main.ts", import.meta.url));
const NODE_ARGUMENTS = ["--import", import.meta.resolve("tsx"), MAIN];

/** Runs `keyup` from the source, to its end. */
export function keyup(args, options = {}) {
  return spawnSync(process.execPath, [...NODE_ARGUMENTS, ...args], {
    encoding: "utf8",
    ...options,
  });
}

/** Starts `keyup` from the source, and stops it when the test ends. */
export function startKeyup(t, args, options = {}) {
  const child = spawn(process.execPath, [...NODE_ARGUMENTS, ...args], options);
  t.teardown(() => child.kill());
  return child;
}
