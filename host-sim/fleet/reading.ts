import { InputError } from "../files/input-error.js";
import { readFile } from "../files/yaml/read-file.js";
import type { Fleet } from "./fleet.js";
import { fleetOf, secretsPathOf } from "./read-fleet.js";

/** What a fleet file held when it was read for a server: a fleet, or its mistakes. */
export type Reading = {
  /** The fleet's own file, and its secrets file if it names one. */
  readonly files: readonly string[];
  readonly notes: readonly string[];
  /** When the reading began. */
  readonly dateMs: number;
} & ({ readonly fleet: Fleet } | { readonly mistakes: string });

export function readingOf(path: string): Reading {
  const files = new Set([path]);
  const notes: string[] = [];
  const dateMs = Date.now();
  try {
    const fleet = readFile(
      path,
      (root, folder) => {
        files.add(secretsPathOf(root, folder) ?? path);
        return fleetOf(root, folder, "server");
      },
      (note) => notes.push(note),
    );
    return { files: [...files], notes, dateMs, fleet };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { files: [...files], notes, dateMs, mistakes: error.message };
  }
}
