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
  "level",
  "copyBytes",
  "copySamples",
];

export function compileReplay(folder, flags) {
  const program = join(folder, "replay");
  const warnings = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"];
  const parts = ["dsp", "codec", "level"].map((part) => `hal/dsp/keyup-${part}.c`);
  const sources = ["-Ihal/dsp", ...parts, "test/hal/dsp/replay.c"];
  execFileSync("gcc", [...warnings, ...flags, ...sources, "-o", program], { cwd: PACKAGE_ROOT });
  return program;
}

/** The place of an optional last argument, and what the C is given for it. */
const LEFT_OUT = {
  encode: [6, -1],
  decode: [6, -1],
  playOut: [6, 8000],
  shorten: [2, 8000],
  lengthen: [3, 8000],
};

const integer = (value) => Buffer.from(Int32Array.of(value).buffer);
const bytesOf = (array) => Buffer.copyBytesFrom(array);

/** A DSP that notes each call: what replay.c must be given, and what it must answer. */
export function recordingDsp() {
  const twin = new PortableDsp();
  const calls = [];
  const record = (name, args) => {
    const [place, standIn] = LEFT_OUT[name] ?? [];
    const input = Buffer.concat([
      integer(FUNCTIONS.indexOf(name)),
      ...args.flatMap((arg) => (arg.buffer ? [integer(arg.length), bytesOf(arg)] : integer(arg))),
      ...(args.length === place ? [integer(standIn)] : []),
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
