import { spawnSync } from "node:child_process";
import test from "ava";

export function isInstalled(program) {
  return spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0;
}

/**
 * Declares a test that needs something from outside the project. Where that is missing the test is
 * skipped with the reason in its title, except in CI, where it fails.
 */
export function testNeeding(what, present, title, body) {
  if (present) test.serial(title, body);
  else if (process.env.CI === "true") test(title, (t) => t.fail(`CI needs ${what}`));
  else test.skip(`${title} (needs ${what})`, body);
}

/** Declares a test that runs these programs. */
export function testWith(programs, title, body) {
  const missing = programs.filter((program) => !isInstalled(program));
  testNeeding(missing.join(" and "), missing.length === 0, title, body);
}
