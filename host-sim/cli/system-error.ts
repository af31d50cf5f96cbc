import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { getSystemErrorMap } from "node:util";
import { printable } from "../files/words.js";

const CAUSES: Readonly<Record<string, string>> = {
  EISDIR: "this is a folder, not a file",
  ERR_FS_EISDIR: "this is a folder, not a file",
  ENOTDIR: "a part of this path is a file, not a folder",
  ENOSPC: "the disk is full",
};

/** What the system refused: the user's to mend, and no fault of ours. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** The path and the cause, in words. */
export function systemErrorText({ code, errno, path, message }: NodeJS.ErrnoException): string {
  const cause =
    code === "ENOENT" && path && !existsSync(dirname(path))
      ? `there is no folder ${dirname(path)}`
      : (CAUSES[code ?? ""] ?? getSystemErrorMap().get(errno ?? 0)?.[1] ?? message);
  return printable(`${path ?? "Stopped"}: ${cause}`);
}
