// The folder of recordings: its index, and the limits on what it keeps. It touches only the files
// that its index names.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { appendFile, open, rename, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { CallType } from "../../../src/floor/rank.js";
import { replaceFile } from "../../files/save.js";
import { WAV_HEADER_BYTES } from "../../files/sound/wav-writer.js";

export const INDEX_FILE = "index.jsonl";
/** Beside a recording in progress, with its line of the index, in case the server never ends it. */
const DRAFT = /^\.(.+\.wav)\.json$/;
/** Once over the size limit it goes this far under, so that the index is not rewritten each time. */
const SIZE_AFTER_PRUNING = 0.95;
const MODE = 0o600;
/** The index is written in parts, so that a long one holds up no call. */
const LINES_AT_ONCE = 500;

/** One line of the index. */
export interface Recording {
  readonly file: string;
  /** In UTC, as ISO 8601. */
  readonly startedAt: string;
  readonly kind: "group" | "private";
  /** The group's name, or those of the private call's parties. */
  readonly call: string;
  readonly talker: string;
  readonly callType: CallType;
  readonly rateHz: number;
  readonly durationMs: number;
  readonly bytes: number;
}

export type Draft = Omit<Recording, "durationMs" | "bytes">;

export interface Limits {
  readonly ageMs: number;
  readonly bytes: number;
}

export class Archive {
  readonly folder: string;
  /** In the order in which they ended. */
  #recordings: Recording[];
  /** False after a write that failed, which may have left a part of a line. */
  #isIndexWhole = true;

  /** Takes in what a server that crashed has left unfinished. */
  constructor(folder: string) {
    this.folder = folder;
    const index = join(folder, INDEX_FILE);
    const text = existsSync(index) ? readFileSync(index, "utf8") : "";
    const drafts = readdirSync(folder).filter((name) => DRAFT.test(name));
    const found = [text, ...drafts.map((name) => readFileSync(join(folder, name), "utf8"))]
      .flatMap((lines) => lines.split("\n").flatMap(draftsIn))
      .filter(({ file }) => existsSync(join(folder, file)))
      .map((draft) => finished(draft, statSync(join(folder, draft.file)).size));
    this.#recordings = [...new Map(found.map((it) => [it.file, it])).values()];
    const whole = [...this.#parts()].join("");
    try {
      if (whole !== text) replaceFile(index, whole, MODE);
      for (const name of drafts) rmSync(join(folder, name));
    } catch {
      // A full disk must not keep the server from starting. `prune` tries again, and says why not.
      this.#isIndexWhole = false;
    }
  }

  get bytes(): number {
    return bytesOf(this.#recordings);
  }

  get recordings(): readonly Recording[] {
    return this.#recordings;
  }

  begin(draft: Draft): Promise<void> {
    return writeFile(this.#draftPath(draft), JSON.stringify(draft), { mode: MODE });
  }

  async finish(draft: Draft, bytes: number): Promise<void> {
    const recording = finished(draft, bytes);
    this.#recordings.push(recording);
    await (this.#isIndexWhole ? this.#append(recording) : this.#rewrite());
    await this.abandon(draft);
  }

  abandon(draft: Draft): Promise<void> {
    return rm(this.#draftPath(draft), { force: true });
  }

  /** Deletes what is too old, and then the oldest while there is too much. */
  async prune(limits: Limits, dateMs: number): Promise<void> {
    const young = this.#recordings.filter((it) => dateMs - Date.parse(it.startedAt) < limits.ageMs);
    let bytes = bytesOf(young);
    const most = bytes > limits.bytes ? limits.bytes * SIZE_AFTER_PRUNING : Infinity;
    let first = 0;
    while (bytes > most) bytes -= (young[first++] as Recording).bytes;
    const kept = new Set(young.slice(first));
    let failure: unknown;
    for (const recording of this.#recordings.filter((it) => !kept.has(it))) {
      // One that cannot be deleted must not save all that come after it.
      await rm(join(this.folder, recording.file), { force: true }).catch((error) => {
        failure = error;
        kept.add(recording);
      });
    }
    if (kept.size < this.#recordings.length || !this.#isIndexWhole) {
      this.#recordings = this.#recordings.filter((it) => kept.has(it));
      await this.#rewrite();
    }
    if (failure) throw failure;
  }

  async #append(recording: Recording): Promise<void> {
    this.#isIndexWhole = false;
    await appendFile(join(this.folder, INDEX_FILE), lineOf(recording), { mode: MODE });
    this.#isIndexWhole = true;
  }

  async #rewrite(): Promise<void> {
    const draft = join(this.folder, `.${INDEX_FILE}`);
    this.#isIndexWhole = false;
    await writeFile(draft, this.#parts(), { mode: MODE, flush: true });
    await rename(draft, join(this.folder, INDEX_FILE));
    this.#isIndexWhole = true;
  }

  *#parts(): Generator<string> {
    for (let at = 0; at < this.#recordings.length; at += LINES_AT_ONCE) {
      yield this.#recordings
        .slice(at, at + LINES_AT_ONCE)
        .map(lineOf)
        .join("");
    }
  }

  #draftPath({ file }: Draft): string {
    return join(this.folder, `.${file}.json`);
  }
}

function bytesOf(recordings: readonly Recording[]): number {
  return recordings.reduce((sum, { bytes }) => sum + bytes, 0);
}

function lineOf(recording: Recording): string {
  return `${JSON.stringify(recording)}\n`;
}

function finished(draft: Draft, bytes: number): Recording {
  const samples = Math.max(bytes - WAV_HEADER_BYTES, 0) / 2;
  return { ...draft, durationMs: Math.round((1000 * samples) / draft.rateHz), bytes };
}

/** Those that a running server's index holds, read a little at a time so that calls go on meanwhile. */
export async function* recordingsIn(folder: string): AsyncGenerator<Recording> {
  const index = await open(join(folder, INDEX_FILE)).catch(() => undefined);
  try {
    for await (const line of index?.readLines() ?? []) yield* draftsIn(line) as Recording[];
  } finally {
    await index?.close();
  }
}

/** None for a line that a crash has cut short, or that names anything but a WAV file in the folder. */
function draftsIn(line: string): Draft[] {
  try {
    const draft = JSON.parse(line) as Draft;
    const { file, startedAt, rateHz, call, talker } = draft;
    const isSound = file === basename(file) && file.endsWith(".wav") && rateHz > 0;
    const isNamed = typeof call === "string" && typeof talker === "string";
    return isSound && isNamed && Date.parse(startedAt) >= 0 ? [draft] : [];
  } catch {
    return [];
  }
}
