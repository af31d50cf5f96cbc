import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { labelOf } from "../files/firmware-image.js";
import { InputError } from "../files/input-error.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import type { BoardSpec } from "./boards.js";
import { writeSdkconfig } from "./sdkconfig.js";
import type { Sdk } from "./toolchain.js";
import { firmwareFiles, firmwareVersion } from "./version.js";

/** The SDK names its output folders after the folder of the manifest. */
export const APP = "keyup";
const OUR_MANIFEST = "./firmware/manifest.json";

/** A new folder that only this user can enter. The caller removes it. */
export function buildFolder(): string {
  if (/[^\w@+./-]/.test(tmpdir())) {
    throw new InputError(`The SDK cannot build under ${tmpdir()}. Set TMPDIR to a plainer path.`);
  }
  return mkdtempSync(join(tmpdir(), "keyup-build-"));
}

/** Where `stage` puts the firmware. */
export function stagedRoot(folder: string): string {
  return join(folder, APP, "firmware");
}

/** Where the SDK writes its makefile, and all that it makes on the way to a release. */
export function sdkOutput(folder: string, board: BoardSpec): string {
  return join(folder, "tmp", board.platform, "release", APP);
}

export function stagedManifest(folder: string): string {
  return join(folder, APP, "manifest.json");
}

/**
 * Copies the firmware into `folder` with its types taken out, so the SDK needs no TypeScript
 * compiler, and writes a manifest there that adds `additions` to ours. Returns that one's path.
 */
export function stage(folder: string, additions: object): string {
  const files = firmwareFiles().filter((file) => /(?<!\.d)\.(ts|js|json|c|h)$/.test(file));
  const { outputFiles } = buildSync({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: files,
    outbase: ".",
    outdir: stagedRoot(folder),
    loader: { ".json": "copy", ".c": "copy", ".h": "copy" },
    target: "es2022",
    tsconfigRaw: {},
    write: false,
  });
  for (const { path, contents } of outputFiles) writeIfChanged(path, Buffer.from(contents));
  const manifest = stagedManifest(folder);
  writeIfChanged(manifest, Buffer.from(JSON.stringify({ include: OUR_MANIFEST, ...additions })));
  return manifest;
}

/** Stages a release for one board. */
export function stageFor(sdk: Sdk, board: BoardSpec, folder: string): void {
  // Of the manifests that set a variable of the build, the one included last decides.
  const include = [OUR_MANIFEST, writeSdkconfig(sdk, board, folder)];
  stage(folder, { include, config: { keyup: labelOf(board.name, firmwareVersion(board)) } });
}

/** `make` goes by the dates of files, so a later build in the same folder does only what changed. */
function writeIfChanged(path: string, contents: Buffer): void {
  if (existsSync(path) && contents.equals(readFileSync(path))) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}
