import { spawn, spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../files/input-error.js";

const STOPPED = "The XS engine stopped: it ran out of memory or stack, or was killed.";
const COLON = 0x3a;
/** In a reply, this parts the engine's own counters from the result. */
const END_OF_METERS = "\x01";

/**
 * One xsnap-worker process, spoken to in netstrings. It uses named pipes, which unlike Node's own
 * can be read synchronously, so the world need not know which engine it is running.
 */
export class Worker {
  readonly #toWorker: number;
  readonly #fromWorker: number;
  readonly #onQuery: (query: string) => string;
  #buffer = Buffer.alloc(16384);
  #state: "ready" | "busy" | "stopped" = "ready";

  /** `onQuery` answers the script's calls of `issueCommand`. */
  constructor(program: string, onQuery: (query: string) => string) {
    this.#onQuery = onQuery;
    const folder = mkdtempSync(join(tmpdir(), "keyup-xs-"));
    try {
      const [down, up] = [join(folder, "down"), join(folder, "up")];
      if (spawnSync("mkfifo", [down, up]).status !== 0) {
        throw new InputError(`The XS engine needs named pipes, and mkfifo failed in ${folder}.`);
      }
      const [workerReads, toWorker] = openPipe(down);
      const [fromWorker, workerWrites] = openPipe(up);
      this.#toWorker = toWorker;
      this.#fromWorker = fromWorker;
      const child = spawn(program, [], { stdio: ["ignore", 2, 2, workerReads, workerWrites] });
      closeSync(workerReads);
      closeSync(workerWrites);
      child.on("error", () => {}).unref();
      if (child.pid === undefined)
        throw new InputError(`Could not start the XS engine: ${program}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  evaluate(script: string): void {
    this.#exchange(`e${script}`);
  }

  /** Calls the script's `handleCommand`. */
  command(text: string): string {
    return this.#exchange(`?${text}`);
  }

  /** The process ends when its input does. */
  close(): void {
    closeSync(this.#toWorker);
    closeSync(this.#fromWorker);
  }

  #exchange(request: string): string {
    if (this.#state === "stopped") throw new Error(STOPPED);
    if (this.#state === "busy") throw new Error("XS was called from inside one of its own calls.");
    this.#state = "busy";
    let reply: string;
    try {
      this.#write(request);
      for (reply = this.#read(); reply.startsWith("?"); reply = this.#read()) {
        this.#write(`/${this.#onQuery(reply.slice(1))}`);
      }
    } catch (cause) {
      this.#state = "stopped";
      throw new Error(STOPPED, { cause });
    }
    this.#state = "ready";
    if (!reply.startsWith(".")) throw new Error(`In XS: ${reply.slice(1)}`);
    return reply.slice(reply.indexOf(END_OF_METERS) + 1);
  }

  #write(text: string): void {
    writeFileSync(this.#toWorker, `${Buffer.byteLength(text)}:${text},`);
  }

  /** The two sides take turns, so the pipe never holds more than one netstring. */
  #read(): string {
    let length = 0;
    for (;;) {
      if (length === this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], 2 * length);
      const buffer = this.#buffer;
      const count = readSync(this.#fromWorker, buffer, length, buffer.length - length, null);
      if (count === 0) throw new Error("The pipe from XS has closed.");
      length += count;
      const start = buffer.subarray(0, length).indexOf(COLON) + 1;
      const end = start + Number(buffer.toString("latin1", 0, start - 1));
      if (start > 0 && length > end) return buffer.toString("utf8", start, end);
    }
  }
}

/** Opening one end of a named pipe waits for the other, unless something holds both. */
function openPipe(path: string): [read: number, write: number] {
  const both = openSync(path, "r+");
  try {
    return [openSync(path, "r"), openSync(path, "w")];
  } finally {
    closeSync(both);
  }
}
