// `keyup image`.
import { accessSync, constants, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { cachePath } from "../files/cache.js";
import { parseImage } from "../files/firmware-image.js";
import { InputError } from "../files/input-error.js";
import { makeFolder, replaceFile } from "../files/save.js";
import { printable } from "../files/words.js";
import { type BoardSpec, boardNamed } from "./boards.js";
import { type BuildOrder, withBuild } from "./build.js";
import { sdkOutput } from "./stage.js";
import { findIdf, findSdk } from "./toolchain.js";
import { firmwareVersion } from "./version.js";

export interface ImageOptions {
  readonly board: string;
  readonly out: string;
}

export async function image(options: ImageOptions): Promise<void> {
  const board = boardNamed(options.board);
  const [sdk, idf] = [findSdk(), findIdf()];
  const missing = [sdk, idf].flatMap((need) => need.missing ?? []);
  if (!sdk.found || missing.length > 0) throw new InputError(missing.join("\n"));
  const { out } = options;
  await buildImage({ sdk: sdk.found, board }, out);
  const bytes = readFileSync(out);
  const count = (length: number): string => `${length.toLocaleString("en")} bytes`;
  console.log(`Wrote ${printable(out)}: ${count(bytes.length)}, for the ${board.title}.`);
  const built = parseImage(bytes);
  if (typeof built === "string") return console.error(`keyup flash will refuse it: ${built}.`);
  const room = count(built.slot.size - built.firmware.length);
  console.log(`It is version ${built.version}, and leaves ${room} of its slot free.`);
  console.log(`To flash it: keyup flash FLEET --user NAME --board ${board.name} --image FILE`);
  makeFolder(dirname(keptImagePath(board)));
  replaceFile(keptImagePath(board), bytes, 0o666);
}

/** Where `keyup flash` finds the last build of this version. */
export function keptImagePath(board: BoardSpec): string {
  return cachePath("images", `${board.name}-${firmwareVersion(board)}.bin`);
}

/** Writes the bootloader, the partition table and the firmware as one file, to flash at 0. */
export async function buildImage(order: BuildOrder, out: string): Promise<void> {
  // A build takes minutes, so a path that cannot be written is refused first.
  makeFolder(dirname(out));
  accessSync(dirname(out), constants.W_OK);
  if (statSync(out, { throwIfNoEntry: false })?.isFile() === false) {
    throw new InputError(`${printable(out)} is not a file. Give --out the name of one.`);
  }
  await withBuild(order, async ({ folder, run }) => {
    const output = sdkOutput(folder, order.board);
    const project = readdirSync(output).find((name) => name.startsWith("xsProj-")) ?? "";
    const merged = join(folder, "image.bin");
    // This also reports what the SDK's build passes over, such as firmware too large for its flash.
    await run(
      ["idf.py", "-C", join(output, project), "merge-bin", "-o", merged],
      "ESP-IDF could not make the image; its messages are above.",
    );
    replaceFile(out, readFileSync(merged), 0o666);
  });
}
