import { tidy } from "../words.js";
import type { Entry } from "./entry.js";

export const FORMAT_VERSION = 1;

/** Another version's keys may mean other things, so nothing more is read from one. */
export function checkVersion(file: Entry): void {
  const entry = file.peek("version");
  if (entry === undefined) return;
  const text = entry.tree.kind === "leaf" ? tidy(entry.tree.text) : "";
  const version = Number(/^v?(\d{1,9}(\.\d{1,9})?)$/i.exec(text)?.[1]);
  const reads = `this Keyup reads version ${FORMAT_VERSION}`;
  if (Number.isNaN(version)) entry.fail(`must be a number, and ${reads}`);
  else if (version > FORMAT_VERSION) {
    entry.stop(`the file is version ${version}, which is newer: ${reads}; update Keyup`);
  } else if (version < FORMAT_VERSION) {
    entry.stop(`the file is version ${version}, which is older than any release: ${reads}`);
  }
}
