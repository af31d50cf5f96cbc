import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { scratch } from "../../support/scratch.js";

const FLAGS = "-std=c11 -Wall -Werror -O1 -fsanitize=address,undefined -fno-sanitize-recover=all";

/** Compiles a program with the sanitizers. Returns a function that runs it, from samples to samples. */
export function compiled(t, args) {
  const program = join(scratch(t), "program");
  const all = [...FLAGS.split(" "), "-Ihal/audio", "hal/audio/keyup-rings.c", ...args];
  execFileSync("gcc", [...all, "-o", program], { cwd: PACKAGE_ROOT, stdio: "pipe" });
  return (samples, ...options) => {
    const output = execFileSync(program, options.map(String), {
      input: Buffer.copyBytesFrom(samples),
      maxBuffer: 2 ** 28,
      // Nothing allocates, and the leak checker cannot run in every container.
      env: { ...process.env, ASAN_OPTIONS: "detect_leaks=0" },
    });
    return new Int16Array(Uint8Array.from(output).buffer);
  };
}
