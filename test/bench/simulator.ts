// `keyup run` as a process, from its start to its exit. In every group somebody talks nearly all
// the time, and each turn is checked by ear, so a run that is fast by doing nothing fails.
import { spawnSync } from "node:child_process";
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { runToFolder } from "../../host-sim/simulator/report/run-to-folder.js";
import { scenarioFrom } from "../../host-sim/simulator/scenario/read-scenario.js";
import { KEYUP } from "./built.js";
import { fleetOf } from "./fleets.js";
import { inFull } from "./row.js";
import { inScratch } from "./scratch-folder.js";

const FIRST_TURN_AT_MS = 2000;
const TURN_MS = 5000;
const GAP_MS = 200;
const SPEECH = join(PACKAGE_ROOT, "host-sim/examples/speech/report.wav");
const REPORT_USAGE = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));
`)}`;

export function scenarioOf(groupCount, size, durationS) {
  const fleet = fleetOf(groupCount, size);
  const steps = [];
  const turns = Math.floor((1000 * durationS - FIRST_TURN_AT_MS) / TURN_MS + 0.5);
  for (let turn = 0; turn < turns; turn++) {
    for (const [group, { members }] of Object.values(fleet.groups).entries()) {
      const [talker, listener] = [members[turn % size], members[(turn + 1) % size]];
      const atMs = FIRST_TURN_AT_MS + turn * TURN_MS + group;
      const endMs = Math.min(atMs + TURN_MS - GAP_MS, 1000 * durationS);
      steps.push(
        { at: `${atMs}ms`, press: talker, say: SPEECH },
        { at: `${atMs + 1000}ms`, expect: { hears: { [listener]: [talker] } } },
        { at: `${endMs}ms`, release: talker },
      );
    }
  }
  steps.sort((a, b) => Number.parseInt(a.at, 10) - Number.parseInt(b.at, 10));
  return { fleet, duration: `${durationS}s`, steps };
}

function run(groupCount, size, durationS, ...flags) {
  return inScratch((folder) => {
    const path = join(folder, "scenario.json");
    writeFileSync(path, JSON.stringify(scenarioOf(groupCount, size, durationS)));
    const command = ["--import", REPORT_USAGE, KEYUP, "run", path, "--out", folder, ...flags];
    const startMs = performance.now();
    const { status, output } = spawnSync(process.execPath, command, {
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      encoding: "utf8",
    });
    const seconds = (performance.now() - startMs) / 1000;
    if (status !== 0) throw new Error(`keyup run failed:\n${output[1]}${output[2]}`);
    return {
      seconds,
      speed: durationS / seconds,
      peakMb: JSON.parse(output[3]).maxRSS / 1024,
      reportMb: statSync(join(folder, "report.html")).size / 2 ** 20,
    };
  });
}

/** How much more memory is live at the end than a tenth of the way in. The peak is mostly garbage. */
function growthMb(durationS) {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");
  const liveBytes = new Map();
  const onProgress = (nowMs) => {
    if (nowMs !== 100 * durationS && nowMs !== 1000 * durationS) return;
    // The second collection waits for the buffers of the first to be freed.
    collectGarbage();
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    liveBytes.set(nowMs, heapUsed + arrayBuffers);
  };
  const scenario = scenarioFrom(scenarioOf(1, 10, durationS));
  inScratch((folder) => runToFolder(scenario, folder, { onProgress }));
  return (liveBytes.get(1000 * durationS) - liveBytes.get(100 * durationS)) / 2 ** 20;
}

const cost = ({ seconds, peakMb }) => `${seconds.toFixed(1)} s, peak ${inFull(peakMb)} MB`;
const costAndReport = (run) => `${cost(run)}, report ${run.reportMb.toFixed(1)} MB`;

export async function measure() {
  const [short, long] = [run(1, 10, 180), run(1, 10, 1800)];
  const [hundred, thousand] = [5, 50].map((groups) => run(groups, 20, 30, "--no-audio"));
  const grownMb = growthMb(1800);
  const ratio = (more, less) => `${(more.seconds / less.seconds).toFixed(1)} times the time`;
  return [
    {
      measure: "Simulator, 10 handsets with voice, 30 minutes",
      target: "100 times real time",
      result: `${inFull(long.speed)} times`,
      baseline: `3 minutes, with more of start-up in it: ${inFull(short.speed)} times`,
      met: long.speed >= 100,
    },
    {
      measure: "Ten times longer: 30 minutes against 3",
      target: "ten times the time; flat memory; a usable report",
      result: `${ratio(long, short)}: ${costAndReport(long)}; live memory +${grownMb.toFixed(1)} MB`,
      baseline: `3 minutes: ${costAndReport(short)}`,
      met: long.seconds <= 11 * short.seconds && grownMb < 5 && long.reportMb < 5,
    },
    {
      measure: "Simulator, 1,000 handsets in 50 talking groups, 30 s, no audio files",
      target: "real time; under 1 GB; cost linear from 100",
      result: `${thousand.speed.toFixed(1)} times real time: ${cost(thousand)}; ${ratio(thousand, hundred)}`,
      baseline: `100 handsets in 5 groups: ${cost(hundred)}`,
      met:
        thousand.speed >= 1 && thousand.peakMb < 1000 && thousand.seconds <= 11 * hundred.seconds,
    },
  ];
}
