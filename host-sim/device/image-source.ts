// Where the image for a board comes from: a file, an earlier build, or a new one.
import { existsSync, readFileSync } from "node:fs";
import { type FirmwareImage, parseImage, readImage } from "../files/firmware-image.js";
import { InputError } from "../files/input-error.js";
import { printable } from "../files/words.js";
import type { BoardSpec } from "./boards.js";
import { buildImage, keptImagePath } from "./image.js";
import { type Found, findIdf, findSdk, type Sdk } from "./toolchain.js";

export interface ImageSource {
  /** Where it is, or will be kept. */
  readonly path: string;
  /** Undefined if it has yet to be built, with `toolchain`. */
  readonly ready?: FirmwareImage;
  readonly toolchain?: { readonly sdk: Found<Sdk>; readonly idf: Found<string> };
  /** What it cannot be had without, a sentence each. */
  readonly missing: readonly string[];
  get(): Promise<FirmwareImage>;
}

/** Throws if `file` is given and is no image for this board. */
export function imageSource(board: BoardSpec, file: string | undefined): ImageSource {
  const path = file ?? keptImagePath(board);
  const ready = file === undefined ? keptImage(path) : readImage(file);
  if (ready && ready.board !== board.name) {
    throw new InputError(
      `${printable(path)} is an image for ${printable(ready.board)}, not for ${board.name}.`,
    );
  }
  if (ready) return { path, ready, missing: [], get: async () => ready };
  const [sdk, idf] = [findSdk(), findIdf()];
  const missing = [sdk, idf].flatMap((need) => need.missing ?? []);
  return {
    path,
    toolchain: { sdk, idf },
    missing,
    async get() {
      if (!sdk.found || missing.length > 0) throw new InputError(missingText(missing));
      await buildImage({ sdk: sdk.found, board }, path);
      return readImage(path);
    },
  };
}

export function missingText(missing: readonly string[]): string {
  const otherWay = "With an image that somebody has built, --image FILE needs no toolchain.";
  return [...missing, otherWay].join("\n");
}

/** One that has been damaged is built again. */
function keptImage(path: string): FirmwareImage | undefined {
  const image = existsSync(path) ? parseImage(readFileSync(path)) : undefined;
  return typeof image === "string" ? undefined : image;
}
