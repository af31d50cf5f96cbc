import { Spool } from "../files/spool.js";

const MAX_WAITING_BYTES = 4 << 20;

/**
 * The console of a command that carries calls. Node's own waits for a terminal that Ctrl-S has
 * paused, and for a disk, and the calls would wait with it.
 */
export class PatientConsole {
  readonly #out = new Spool(1, MAX_WAITING_BYTES);
  readonly #error = new Spool(2, MAX_WAITING_BYTES);
  #lostLines = 0;

  log(line: string): void {
    if (!this.#out.write(`${line}\n`)) this.#lostLines++;
    else if (this.#lostLines > 0) {
      this.error(`${this.#lostLines} lines of the log were lost, since nothing was reading it.`);
      this.#lostLines = 0;
    }
  }

  error(line: string): void {
    this.#error.write(`${line}\n`);
  }

  async emptied(): Promise<void> {
    await Promise.all([this.#out.emptied(), this.#error.emptied()]);
  }
}
