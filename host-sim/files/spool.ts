import sonicBoom, { type SonicBoom } from "sonic-boom";

/**
 * Output that never makes its writer wait. What a paused terminal, a full pipe or a slow disk has
 * not taken yet waits in memory, up to a limit.
 */
export class Spool {
  readonly #stream: SonicBoom;
  readonly #limitBytes: number;
  #waitingBytes = 0;
  #hasFailed = false;
  #onEmpty: (() => void)[] = [];

  /** @param onFailure Is called once. Nothing is written after it. */
  constructor(file: number, limitBytes: number, onFailure: (error: Error) => void = () => {}) {
    this.#limitBytes = limitBytes;
    this.#stream = new sonicBoom.SonicBoom({ fd: file, contentMode: "buffer", sync: false });
    this.#stream.on("write", (count: number) => this.#taken(count));
    this.#stream.on("error", (error: Error) => {
      if (!this.#hasFailed) onFailure(error);
      this.#hasFailed = true;
      this.#taken(this.#waitingBytes);
    });
  }

  /** False if there was no room for it. `data` is copied. */
  write(data: string | Uint8Array): boolean {
    const bytes = Buffer.from(data);
    if (this.#hasFailed || this.#waitingBytes + bytes.length > this.#limitBytes) return false;
    this.#waitingBytes += bytes.length;
    // The library's types leave out the buffers that this mode takes.
    this.#stream.write(bytes as unknown as string);
    return true;
  }

  /** Settles once nothing waits. */
  emptied(): Promise<void> {
    if (this.#waitingBytes === 0) return Promise.resolve();
    return new Promise((resolve) => this.#onEmpty.push(resolve));
  }

  #taken(count: number): void {
    this.#waitingBytes -= count;
    if (this.#waitingBytes === 0) for (const resolve of this.#onEmpty.splice(0)) resolve();
  }
}
