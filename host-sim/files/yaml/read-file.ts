import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../input-error.js";
import { SECRETS_SUFFIX } from "../save.js";
import { Entry } from "./entry.js";
import { Glance, Mistakes } from "./mistakes.js";

/** Is told what is valid, but may not be what the writer wants. */
export type OnNote = (note: string) => void;

/** Reads a fleet or a scenario that the user named. Throws an `InputError` that lists every mistake. */
export function readFile<T>(
  path: string,
  read: (root: Entry, folder: string, mistakes: Mistakes) => T,
  onNote: OnNote = console.error,
): T {
  if (path.endsWith(SECRETS_SUFFIX)) {
    throw new InputError(`${path}: this is a secrets file, which is read only through its fleet`);
  }
  const readWith = (mistakes: Mistakes): T => {
    const result = read(Entry.ofFile(path, mistakes), dirname(path), mistakes);
    mistakes.throwIfAny();
    return result;
  };
  // A pipe cannot be read twice.
  let mistakes = isPlainFile(path) ? new Glance() : new Mistakes();
  try {
    return readWith(mistakes);
  } catch (error) {
    if (!(mistakes instanceof Glance && mistakes.wasCutShort)) throw error;
    const { ofShape } = mistakes;
    mistakes = new Mistakes();
    ofShape.throwIfAny();
    return readWith(mistakes);
  } finally {
    // A wrong guess at the encoding may be the cause of a mistake.
    for (const note of mistakes.notes) onNote(note);
  }
}

function isPlainFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** The same for a value that has a file's shape. */
export function readValue<T>(value: unknown, read: (root: Entry) => T, onNote?: OnNote): T {
  const mistakes = new Mistakes();
  const result = read(Entry.ofValue(value, mistakes));
  mistakes.throwIfAny();
  for (const note of mistakes.notes) onNote?.(note);
  return result;
}
