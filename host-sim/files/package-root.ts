import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const parent = resolve(fileURLToPath(import.meta.url), "../../..");

/** The folder that holds package.json, whether this runs from the source or from dist/. */
export const PACKAGE_ROOT: string = existsSync(join(parent, "package.json"))
  ? parent
  : dirname(parent);
