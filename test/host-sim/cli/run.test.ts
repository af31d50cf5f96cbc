import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { Progress } from "../../../host-sim/cli/progress.js";
import { keyup, startKeyup } from "../../support/cli.js";
import { scratch } from "../../support/scratch.js";

const scenario = (expect) => `fleet:
  users: { ana: {}, ben: {}, cy: {} }
  groups: { ops: { members: [ana, ben, cy] } }
steps:
  - { at: 2s, press: ana }
  - { at: 2.3s, press: ben }
  - { at: 3s, expect: ${expect} }
`;
const RIGHT = scenario("{ talking: [ana] }");

function folderWith(t, files) {
  const cwd = scratch(t);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const report = (out) => JSON.parse(readFileSync(join(cwd, out, "report.json"), "utf8"));
  return { cwd, report };
}

test("a run that holds exits 0, and writes to out/NAME", (t) => {
  const { cwd, report } = folderWith(t, { "drill.yaml": RIGHT });
  const { status, stdout } = keyup(["run", "drill.yaml", "--seed", "7", "--no-audio"], { cwd });
  t.is(status, 0);
  t.regex(stdout, /PASSED.*\nReport: out.drill.report\.html/);
  t.deepEqual(readdirSync(join(cwd, "out/drill")).sort(), [
    "air.pcap",
    "report.html",
    "report.json",
  ]);
  t.like(report("out/drill"), { passed: true, seed: 7, accessTime: { medianMs: 20 } });
  t.deepEqual(
    report("out/drill").timeline.find(({ shows }) => shows === "talking"),
    { atMs: 2020, user: "ana", shows: "talking" },
  );
});

test("each kind of wrong expectation exits 1, and scenarios of one name keep apart", (t) => {
  const wrong = "{ talking: [ben], queued: [], hears: { cy: [ben] }, shows: { cy: idle } }";
  const { cwd, report } = folderWith(t, { "a/drill.yaml": scenario(wrong), "b/drill.yaml": RIGHT });
  const { status, stdout } = keyup(["run", "a/drill.yaml", "b/drill.yaml", "--out", "o"], { cwd });
  t.is(status, 1);
  t.regex(stdout, /line 7: talking: expected ben; saw ana\n/);
  t.regex(stdout, /queued: expected nobody; saw ben\n/);
  t.regex(stdout, /cy hears: expected ben; saw ana\n/);
  t.regex(stdout, /cy shows: expected idle; saw listening\n/);
  t.deepEqual([report("o/drill").passed, report("o/drill-2").passed], [false, true]);
});

for (const [what, args, message] of [
  ["a mistake in any file", ["bad.yaml"], /bad\.yaml:7.*"anna"/],
  ["a bad seed", ["--seed", "1.5"], /--seed takes a whole number/],
  ["a missing engine", ["--engine", "xs"], /keyup setup-xs/],
]) {
  test(`${what} exits 2 before anything is written`, (t) => {
    const { cwd } = folderWith(t, {
      "good.yaml": RIGHT,
      "bad.yaml": scenario("{ talking: [anna] }"),
    });
    const env = { ...process.env, XDG_CACHE_HOME: cwd };
    const { status, stderr } = keyup(["run", "good.yaml", ...args], { cwd, env });
    t.is(status, 2);
    t.regex(stderr, message);
    t.false(existsSync(join(cwd, "out")));
  });
}

for (const [how, text] of [
  ["a voice", `${RIGHT}voices: { ana: ana.wav }`],
  ["a clip", RIGHT.replace("press: ana", "press: ana, say: ana.wav")],
]) {
  test(`a loudspeaker is never written over ${how} of the same name`, (t) => {
    const speech = readFileSync("host-sim/examples/speech/copy.wav");
    const { cwd } = folderWith(t, { "drill.yaml": text, "ana.wav": speech });
    const { status, stderr } = keyup(["run", "drill.yaml", "--out", "."], { cwd });
    t.is(status, 2);
    t.regex(stderr, /^ana.wav is a voice in the scenario/);
    t.true(readFileSync(join(cwd, "ana.wav")).equals(speech));
  });
}

test("a run says once that it assumed Windows-1252", (t) => {
  const { cwd } = folderWith(t, {
    "fleet.yaml": Buffer.from("users: { Zoë: }\ngroups: { ops: { members: Zoë } }", "latin1"),
    "a.yaml": "fleet: fleet.yaml",
    "b.yaml": "fleet: fleet.yaml",
  });
  const { status, stderr } = keyup(["run", "a.yaml", "b.yaml"], { cwd });
  t.is(status, 0);
  t.is(stderr.match(/fleet.yaml: read as Windows-1252/g).length, 1);
});

test("a run outlives whatever read its output", async (t) => {
  const { cwd, report } = folderWith(t, { "drill.yaml": RIGHT });
  // A fast clock brings the progress bar out.
  const hurry = "--import=data:text/javascript,globalThis.n=0;performance.now=()=>++n*6e3";
  const env = { ...process.env, NODE_OPTIONS: hurry };
  const child = startKeyup(t, ["run", "drill.yaml"], { cwd, env });
  child.stdout.destroy();
  child.stderr.destroy();
  t.deepEqual(await once(child, "exit"), [0, null]);
  t.true(report("out/drill").passed);
});

test("the progress bar waits until a run proves slow, and leaves a terminal clean", (t) => {
  const written = [];
  let nowMs = 0;
  const terminal = { isTTY: true, write: (text) => written.push(text) };
  const progress = new Progress("drill", terminal, () => nowMs);
  for (nowMs of [500, 3000, 3010]) progress.show(nowMs / 6000);
  progress.clear();
  t.deepEqual(written, [
    `\r[${"#".repeat(15)}${"-".repeat(15)}] 50%, 3 s left: drill\x1b[K`,
    "\r\x1b[K",
  ]);
});
