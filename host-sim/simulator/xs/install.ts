// XS takes a C compiler and minutes to build, so it is installed on demand, not as a dependency.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { cachePath } from "../../files/cache.js";
import { InputError } from "../../files/input-error.js";
import { makeFolder } from "../../files/save.js";

const XSNAP_VERSION = "0.15.0";
const MAKEFILE_FOLDERS: Partial<Record<NodeJS.Platform, string>> = { linux: "lin", darwin: "mac" };

/** Where the engine is, or will be. */
export function enginePath(): string {
  return cachePath(`xsnap-${XSNAP_VERSION}`, "xsnap-worker");
}

export function isEngineInstalled(): boolean {
  return existsSync(enginePath());
}

/** The engine's path. Throws with the remedy if it is not there. */
export function installedEngine(): string {
  if (isEngineInstalled()) return enginePath();
  throw new InputError(
    "The XS engine is not installed. Run `keyup setup-xs` (in a checkout, `npm run setup:xs`).",
  );
}

/**
 * Fetches @agoric/xsnap and compiles the one program that we use. Its tarball holds all the C, so
 * neither its dependencies nor its install script, which also makes a debug build, are needed.
 */
export function installEngine(): void {
  const platform = MAKEFILE_FOLDERS[process.platform];
  if (platform === undefined) throw new InputError("The XS engine builds on Linux and macOS only.");
  for (const tool of ["npm", "tar", "make", "cc"]) {
    if (spawnSync(tool, ["--version"]).error) {
      throw new InputError(`Building the XS engine needs \`${tool}\`, which is not on the PATH.`);
    }
  }
  makeFolder(dirname(enginePath()));
  const work = mkdtempSync(join(dirname(enginePath()), "build-"));
  try {
    run(work, "npm", ["pack", "--loglevel=error", `@agoric/xsnap@${XSNAP_VERSION}`]);
    run(work, "tar", ["-xzf", `agoric-xsnap-${XSNAP_VERSION}.tgz`]);
    const xsnap = join(work, "package", "xsnap-native", "xsnap");
    // The paths are relative because make cannot cope with a space in the home folder's name.
    run(join(xsnap, "makefiles", platform), "make", [
      `--jobs=${availableParallelism()}`,
      "--file=xsnap-worker.mk",
      "GOAL=release",
      "MODDABLE=../../../../moddable",
      "BUILD_DIR=../../build",
      "TLS_DIR=../../sources",
      `XSNAP_VERSION=${XSNAP_VERSION}`,
      'CC=cc -w "-D__has_builtin(x)=1"',
    ]);
    // A rename is atomic, so an interrupted build never looks installed.
    renameSync(join(xsnap, "build", "bin", platform, "release", "xsnap-worker"), enginePath());
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function run(cwd: string, program: string, args: readonly string[]): void {
  const { status } = spawnSync(program, args, { cwd, stdio: ["ignore", 2, 2] });
  if (status !== 0) throw new InputError(`Could not build the XS engine: \`${program}\` failed.`);
}
