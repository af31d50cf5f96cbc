import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { readScenario } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { Voice } from "../../../../src/voice/voice.js";
import { keyup } from "../../../support/cli.js";
import { scratch } from "../../../support/scratch.js";
import { plant } from "./plant.js";

const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));
const PRELOADS = [import.meta.resolve("tsx"), new URL("broken-voice.ts", import.meta.url)];

test.serial("a failure is shrunk to a file that fails in the same way, and that replays", (t) => {
  const out = scratch(t);
  const env = { ...process.env, NODE_OPTIONS: PRELOADS.map((url) => `--import ${url}`).join(" ") };
  const { status, stdout } = keyup(["soak", "--seed", "18", "--out", out], { env });
  const path = join(out, "seed-18.yaml");
  t.is(status, 1);
  t.regex(stdout, /^Seed 18 FAILED\. Voice leaves.*0 of 1 seeds passed/s);
  t.true(stdout.includes(path));

  const scenario = readScenario(path);
  t.is(scenario.fleet.users.size, 1);
  t.deepEqual(
    scenario.steps.map(({ action }) => action.do),
    ["press", "release"],
  );
  t.is(firstViolation(scenario), undefined);
  plant(t, [Voice, "finish"], () => {});
  const { atMs, seen } = firstViolation(scenario);
  t.true(readFileSync(path, "utf8").includes(`# At ${atMs} ms: ${seen}.`));
  t.is(keyup(["run", path, "--out", join(out, "replay"), "--no-audio"]).status, 0);
});

test("seeds that pass give status 0 and write nothing", (t) => {
  const out = join(scratch(t), "soak");
  const { status, stdout } = keyup([
    "soak",
    "--seed",
    "5",
    "--seeds",
    "3",
    "--jobs",
    "2",
    "--out",
    out,
  ]);
  t.deepEqual([status, stdout], [0, "3 of 3 seeds passed, from seed 5.\n"]);
  t.false(existsSync(out));
});

test("a count that is not one is refused", (t) => {
  const { status, stderr } = keyup(["soak", "--seeds", "0"]);
  t.is(status, 2);
  t.regex(stderr, /^--seeds takes a whole number from 1 /);
});

test("the checkers take nothing from the product but the wire decoders and the fleet", (t) => {
  const allowed =
    /^(host-sim\/(simulator\/(soak|world|scenario|board)|fleet|files)|src\/wire|hal\/ports)\//;
  const folders = ["checks", "observe"].map((name) => join(ROOT, "host-sim/simulator/soak", name));
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/from "(.+)"/g)) {
      t.regex(relative(ROOT, join(dirname(file), path)), allowed, file);
    }
  }
});
