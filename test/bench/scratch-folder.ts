import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Lends an empty folder until `use` returns, or until the promise that it returns is settled. */
export function inScratch(use) {
  const folder = mkdtempSync(join(tmpdir(), "keyup-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  let result: unknown;
  try {
    result = use(folder);
    return result instanceof Promise ? result.finally(remove) : result;
  } finally {
    if (!(result instanceof Promise)) remove();
  }
}
