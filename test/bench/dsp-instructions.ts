// Instructions for each 20 ms frame in the DSP port, counted by callgrind on this machine's
// processor. The calls are those of a handset that hears two talkers over a bad link.
// The baseline is the same calls of the TypeScript twin in XS.
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { readClip } from "../../host-sim/files/sound/wav.js";
import { enginePath, isEngineInstalled } from "../../host-sim/simulator/xs/install.js";
import { compileReplay, recordingDsp } from "../hal/dsp/native-dsp.js";
import { voiceRig } from "../support/voice-rig.js";
import { BAD_LINK } from "./voice-latency.js";

const FRAMES = 100;
/** XS under callgrind is slow, so it gets only the first of them. */
const XS_FRAMES = 10;
const TARGET = 100_000;

function twoTalkerCalls(frames) {
  const speech = readClip(join(PACKAGE_ROOT, "host-sim/examples/speech/report.wav")).samples;
  const { dsp, calls } = recordingDsp();
  const { play, radio } = voiceRig({ network: BAD_LINK, forMs: 1000 + frames * 20 });
  const [ana, ben] = [0, 20000].map((from) => radio({ say: (at) => speech[from + at] }));
  const cy = radio({ dsp });
  cy.listen(ana, ben);
  play({ 0: ana.talk, 1: ben.talk, 1000: () => calls.splice(0) });
  return calls;
}

function callgrind(folder, options, stdio) {
  const out = join(folder, "callgrind.out");
  const tool = ["--quiet", "--tool=callgrind", `--callgrind-out-file=${out}`];
  const { status } = spawnSync("valgrind", [...tool, ...options], { stdio });
  if (status !== 0) throw new Error(`callgrind ended with status ${status}.`);
  return Number(/^totals: (\d+)/m.exec(readFileSync(out, "utf8"))[1]);
}

function withInput(folder, content, use) {
  writeFileSync(join(folder, "input"), content);
  const files = [openSync(join(folder, "input"), "r"), openSync(join(folder, "output"), "w")];
  try {
    return use(...files);
  } finally {
    for (const file of files) closeSync(file);
  }
}

function inC(folder, calls) {
  // Built for size, as the device's code is. That also keeps this processor's vectors out of it.
  const program = compileReplay(folder, ["-Os"]);
  return withInput(folder, Buffer.concat(calls.map((call) => call.input)), (input, output) =>
    callgrind(folder, ["--toggle-collect=keyup_dsp_*", program], [input, output, 2]),
  );
}

/** The difference between a script that makes the calls and one that only prepares them. */
function inXs(folder, calls) {
  const entryPoints = [join(PACKAGE_ROOT, "hal/dsp/portable-dsp.ts")];
  const [twin] = buildSync({
    entryPoints,
    bundle: true,
    write: false,
    globalName: "twin",
  }).outputFiles;
  const base64 = (array) => Buffer.copyBytesFrom(array).toString("base64");
  const literal = (arg) =>
    arg.buffer ? `new ${arg.constructor.name}(Base64.decode("${base64(arg)}"))` : arg;
  const prepared = calls.map(
    ({ name, args }) => `calls.push(["${name}", [${args.map(literal)}]]);`,
  );
  const [idle, busy] = [0, calls.length].map((count) => {
    const request = `e${twin.text}; const dsp = new twin.PortableDsp(), calls = [];
      ${prepared.join("")}
      for (const [name, args] of calls.slice(0, ${count})) dsp[name](...args);`;
    const total = withInput(folder, `${Buffer.byteLength(request)}:${request},`, (input, output) =>
      callgrind(folder, [enginePath()], ["ignore", 2, 2, input, output]),
    );
    const reply = readFileSync(join(folder, "output"), "utf8");
    if (!/^\d+:\./.test(reply)) throw new Error(`XS answered ${reply}`);
    return total;
  });
  return busy - idle;
}

export async function measure() {
  const row = {
    measure: "DSP instructions a frame, with two talkers on a bad link",
    target: `${TARGET.toLocaleString("en")} or less`,
  };
  if (["gcc", "valgrind"].some((program) => spawnSync(program, ["--version"]).error)) {
    return [{ ...row, result: "not measured: needs gcc and valgrind", baseline: "", met: false }];
  }
  const folder = mkdtempSync(join(tmpdir(), "keyup-"));
  try {
    const inFull = (count) => Math.round(count).toLocaleString("en");
    const count = inC(folder, twoTalkerCalls(FRAMES)) / FRAMES;
    const baseline = isEngineInstalled()
      ? `the TypeScript twin in XS: ${inFull(inXs(folder, twoTalkerCalls(XS_FRAMES)) / XS_FRAMES)}`
      : "not measured: needs `npm run setup:xs`";
    return [{ ...row, result: inFull(count), baseline, met: count <= TARGET }];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
