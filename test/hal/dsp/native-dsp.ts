// Records calls of the TypeScript twin, for replay.c to run through the C.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";

export const FUNCTIONS = [
  "encode",
  "decode",
  "mix",
  "tone",
  "playOut",
  "shorten",
  "lengthen",
  "downsample",
  "upsample",
];

export function compileReplay(folder, flags) {
  const program = join(folder, "replay");
  const warnings = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"];
  const sources = ["-Ihal/dsp", "hal/dsp/keyup-dsp.c", "test/hal/dsp/replay.c"];
  execFileSync("gcc", [...warnings, ...flags, ...sources, "-o", program], { cwd: PACKAGE_ROOT });
  return program;
}

const integer = (value) => Buffer.from(Int32Array.of(value).buffer);
const bytesOf = (array) => Buffer.copyBytesFrom(array);

/** A DSP that notes each call: what replay.c must be given, and what it must answer. */
export function recordingDsp() {
  const twin = new PortableDsp();
  const calls = [];
  const record = (name, args) => {
    const input = Buffer.concat([
      integer(FUNCTIONS.indexOf(name)),
      ...args.flatMap((arg) => (arg.buffer ? [integer(arg.length), bytesOf(arg)] : integer(arg))),
    ]);
    const given = args.map((arg) => (arg.buffer ? structuredClone(arg) : arg));
    let result = -1;
    try {
      result = twin[name](...args) ?? 0;
      return result;
    } finally {
      // The C gets two copies of an array that is both source and target, and writes the second.
      const after = args.map((arg, at) => (args.lastIndexOf(arg) === at ? arg : given[at]));
      const arrays = after.filter((arg) => arg.buffer).map(bytesOf);
      calls.push({
        name,
        args: given,
        input,
        result,
        output: Buffer.concat([integer(result), ...arrays]),
      });
    }
  };
  const entries = FUNCTIONS.map((name) => [name, (...args) => record(name, args)]);
  return { dsp: Object.fromEntries(entries), calls };
}
