import { randomBytes } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

export const SECRETS_SUFFIX = ".secrets.yaml";

/** Leaves the old contents or the new, whenever it is cut short. A link is written through. */
export function replaceFile(path: string, text: string, mode: number): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  // The suffix keeps a draft that a crash leaves behind out of git.
  const draft = join(dirname(target), `.${randomBytes(6).toString("hex")}${SECRETS_SUFFIX}`);
  try {
    writeFileSync(draft, text, { flag: "wx", mode, flush: true });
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
