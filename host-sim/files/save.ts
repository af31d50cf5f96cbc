import { randomBytes } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "./input-error.js";
import { printable } from "./words.js";

export const SECRETS_SUFFIX = ".secrets.yaml";

/** With its parents. Node's own `recursive` never returns under /proc or in a deleted folder. */
export function makeFolder(path: string, mode?: number): void {
  if (!existsSync(path) && dirname(path) !== path) {
    makeFolder(dirname(path), mode);
    try {
      mkdirSync(path, { mode });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") throw new InputError(`${printable(path)}: no folder can be made here`);
      // Another run may have made it meanwhile.
      if (code !== "EEXIST") throw error;
    }
  }
  if (!statSync(path).isDirectory()) {
    throw new InputError(`${printable(path)} is a file, and a folder is needed`);
  }
}

/** Leaves the old contents or the new, whenever it is cut short. A link is written through. */
export function replaceFile(path: string, contents: string | Uint8Array, mode: number): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  // The suffix keeps a draft that a crash leaves behind out of git.
  const draft = join(dirname(target), `.${randomBytes(6).toString("hex")}${SECRETS_SUFFIX}`);
  try {
    writeFileSync(draft, contents, { flag: "wx", mode, flush: true });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Adds a secrets file to the .gitignore beside it, unless it is there. */
export function keepFromGit(path: string): void {
  const name = basename(path);
  const pattern = name.endsWith(SECRETS_SUFFIX)
    ? `*${SECRETS_SUFFIX}`
    : `/${name.replace(/[\\*?[]/g, "\\$&")}`;
  const list = join(dirname(path), ".gitignore");
  const text = existsSync(list) ? readFileSync(list, "utf8") : "";
  if (text.split(/\r?\n/).includes(pattern)) return;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  appendFileSync(list, `${text === "" || text.endsWith("\n") ? "" : newline}${pattern}${newline}`);
}
