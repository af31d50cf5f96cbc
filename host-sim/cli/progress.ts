const QUIET_MS = 2000;
const BAR_WIDTH = 30;
/** A terminal's bar is redrawn in place. A log gets a line each time, so it gets few. */
const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 5000;

interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): void;
}

/** A bar that appears only once the work has proved slow. */
export class Progress {
  readonly #label: string;
  readonly #output: Output;
  readonly #nowMs: () => number;
  readonly #startMs: number;
  #nextMs: number;
  #drawn = false;

  constructor(label: string, output: Output = process.stderr, nowMs = () => performance.now()) {
    this.#label = label;
    this.#output = output;
    this.#nowMs = nowMs;
    this.#startMs = nowMs();
    this.#nextMs = this.#startMs + QUIET_MS;
  }

  /** `share` is how much is done, from 0 to 1. */
  show(share: number): void {
    const nowMs = this.#nowMs();
    if (nowMs < this.#nextMs || share <= 0) return;
    const { isTTY, columns } = this.#output;
    this.#nextMs = nowMs + (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
    this.#drawn = true;
    const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const leftS = Math.ceil(((nowMs - this.#startMs) * (1 - share)) / share / 1000);
    const line = `[${bar}] ${Math.floor(share * 100)}%, ${leftS} s left: ${this.#label}`;
    this.#output.write(isTTY ? `\r${line.slice(0, (columns || 80) - 1)}\x1b[K` : `${line}\n`);
  }

  clear(): void {
    if (this.#drawn && this.#output.isTTY) this.#output.write("\r\x1b[K");
    this.#drawn = false;
  }
}
