import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { BoardSpec } from "./boards.js";
import { sdkOutput, stagedManifest } from "./stage.js";
import type { Sdk } from "./toolchain.js";

/** A slot on a 32-bit device. */
export const SLOT_BYTES = 16;

export interface Linked {
  /** The folder of the SDK's makefile and what it generated. */
  readonly tmp: string;
  /** Errors, and warnings about our modules, a line each. */
  readonly complaints: readonly string[];
  /** Undefined if the link failed. */
  readonly sizes?: Sizes;
}

export interface Sizes {
  readonly modules: number;
  readonly codeBytes: number;
  readonly preloadedBytes: number;
  readonly resourceBytes: number;
  readonly heapBytes: number;
}

/**
 * Compiles, preloads and links all the JavaScript staged in `out`. It stops short of the C compiler,
 * so it needs no ESP-IDF.
 */
export function linkFirmware(sdk: Sdk, board: BoardSpec, out: string): Linked {
  const env = { ...sdk.env, KEYUP_BOARD: board.name, IDF_PATH: sdk.env.IDF_PATH || out };
  const tmp = sdkOutput(out, board);
  const targets = [join(tmp, "mc.xs.c"), join(tmp, "mc.resources.c")];
  const steps: [string, string[]][] = [
    ["mcconfig", ["-p", board.platform, "-o", out, stagedManifest(out)]],
    ["make", ["-f", join(tmp, "makefile"), "IDF_VERSION=none", "SDKCONFIG_H=", ...targets]],
  ];
  const complaints: string[] = [];
  for (const [program, args] of steps) {
    const { status, stdout, stderr, error } = spawnSync(program, args, { env, encoding: "utf8" });
    if (error) throw error;
    const lines = `${stdout}\n${stderr}`.split("\n").filter((line) => line.trim() !== "");
    if (status !== 0) return { tmp, complaints: lines.filter((line) => !isProgress(line)) };
    complaints.push(...lines.filter((line) => isOurWarning(line, sdk)));
  }
  return { tmp, complaints, sizes: sizesOf(tmp) };
}

/** A warning is taken for ours unless it names a file of the SDK, or the global of its set-ups. */
function isOurWarning(line: string, sdk: Sdk): boolean {
  if (!/warning|error/i.test(line) || isProgress(line)) return false;
  return !line.startsWith(`${sdk.root}/`) && !line.includes("globalThis.Host:");
}

function isProgress(line: string): boolean {
  return /^# \w+ /.test(line) && !/(warning|error):/i.test(line);
}

function sizesOf(tmp: string): Sizes {
  const sizesUnder = (folder: string, name: RegExp): number[] =>
    readdirSync(join(tmp, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => name.test(file))
      .map((file) => statSync(join(tmp, folder, file)).size);
  const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);
  const modules = sizesUnder("modules", /\.xsb$/);
  const linked = readFileSync(join(tmp, "mc.xs.c"), "utf8");
  const { creation } = JSON.parse(readFileSync(join(tmp, "manifest_flat.json"), "utf8"));
  return {
    modules: modules.length,
    codeBytes: sum(modules),
    preloadedBytes: SLOT_BYTES * Number(/#define mxHeapCount (\d+)/.exec(linked)?.[1]),
    resourceBytes: sum(sizesUnder("resources", /\.(bf4|maud)$/)),
    heapBytes: creation.chunk.initial + SLOT_BYTES * (creation.heap.initial + creation.stack),
  };
}
