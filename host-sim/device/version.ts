import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../files/package-root.js";
import type { BoardSpec } from "./boards.js";

/** What decides an image besides the firmware's own files. */
const RECIPE = ["host-sim/device/sdkconfig.ts", "host-sim/device/partitions.ts"];

/** Every file of the firmware, from the package's root. */
export function firmwareFiles(root = PACKAGE_ROOT): string[] {
  const under = (folder: string): string[] =>
    readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? under(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`],
    );
  return ["manifest.json", ...under("src"), ...under("hal")];
}

/** The package's version and a digest of the source, so that an edit makes a new version. */
export function firmwareVersion(board: BoardSpec, root = PACKAGE_ROOT): string {
  const read = (file: string): Buffer => readFileSync(join(root, file));
  const hash = createHash("sha256").update(board.name);
  for (const file of [...firmwareFiles(root), ...RECIPE].sort()) {
    hash.update(`\0${file}\0`).update(read(file));
  }
  const { version } = JSON.parse(read("package.json").toString());
  return `${version}+${hash.digest("hex").slice(0, 8)}`;
}
