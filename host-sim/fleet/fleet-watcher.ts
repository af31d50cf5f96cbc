import { type ChildProcess, fork } from "node:child_process";
import { existsSync, statSync, unwatchFile, watchFile } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Reading } from "./reading.js";

/** It is `.ts` in the source and `.js` in dist/. */
const READER = fileURLToPath(new URL(`reader${extname(import.meta.url)}`, import.meta.url));
/** Asking for a file's date works on every file system, and through a link or a rename. */
const LOOK_EVERY_MS = 100;
/** Half a file can be a valid fleet, so a file is read only once it has stopped changing. */
const SETTLE_MS = 250;

/** Reads a fleet again whenever it or its secrets are saved. */
export class FleetWatcher {
  readonly #path: string;
  readonly #onReading: (reading: Reading) => void;
  #files: readonly string[] = [];
  #settling: NodeJS.Timeout | undefined;
  #reader: ChildProcess | undefined;

  constructor(path: string, first: Reading, onReading: (reading: Reading) => void) {
    this.#path = path;
    this.#onReading = onReading;
    this.#watch(first.files, first.dateMs);
  }

  /** A reading that is under way may have seen the file before this change, and is given up. */
  readonly readSoon = (): void => {
    this.#giveUp();
    this.#settling = setTimeout(() => this.#read(), SETTLE_MS);
  };

  close(): void {
    this.#giveUp();
    this.#watch([], Infinity);
  }

  #read(): void {
    const reader = fork(READER, [this.#path], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const finish = (reading: Reading): void => {
      if (this.#reader !== reader) return;
      this.#reader = undefined;
      // A file with a mistake may not have got as far as naming its secrets.
      const files = "fleet" in reading ? reading.files : [...this.#files, ...reading.files];
      this.#watch(files, reading.dateMs);
      this.#onReading(reading);
    };
    const fail = (): void =>
      finish({
        files: [],
        notes: [],
        dateMs: Date.now(),
        mistakes: `${this.#path}: it could not be read`,
      });
    this.#reader = reader.on("message", finish).on("error", fail).on("close", fail);
  }

  #giveUp(): void {
    clearTimeout(this.#settling);
    this.#reader?.kill();
    this.#reader = undefined;
  }

  /** A file that was not being watched may have been saved since `readAtMs`. */
  #watch(files: readonly string[], readAtMs: number): void {
    for (const file of this.#files) if (!files.includes(file)) unwatchFile(file, this.readSoon);
    const old = this.#files;
    this.#files = [...new Set(files)];
    for (const file of this.#files) {
      if (old.includes(file)) continue;
      watchFile(file, { interval: LOOK_EVERY_MS }, this.readSoon);
      if (wasSavedSince(file, readAtMs)) this.readSoon();
    }
  }
}

function wasSavedSince(path: string, dateMs: number): boolean {
  const stats = existsSync(path) ? statSync(path, { throwIfNoEntry: false }) : undefined;
  // A pipe's date moves as it is read, and it cannot be read again.
  return stats?.isFile() === true && stats.ctimeMs >= dateMs;
}
