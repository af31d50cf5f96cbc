import { distance16 } from "../wire/bytes.js";

/** Where a packet stands among those of its stream that came before it. */
export type Order = "newest" | "overtaken" | "duplicate" | "ancient";

const WINDOW = 30;
const MASK = 2 ** WINDOW - 1;

/** Remembers which of a stream's last sequence numbers have been seen. */
export class SequenceWindow {
  #newest = 0;
  /** Bit n stands for the packet n before the newest. Zero until there is one. */
  #seen = 0;

  forget(): void {
    this.#seen = 0;
  }

  /** The quick way for a packet that follows the newest. Any other is left for `see`. */
  takeIfNext(sequence: number): boolean {
    if (sequence !== this.#newest + 1) return false;
    this.#seen = ((this.#seen << 1) & MASK) | 1;
    this.#newest = sequence;
    return true;
  }

  see(sequence: number): Order {
    const ahead = this.#seen === 0 ? WINDOW : distance16(sequence, this.#newest);
    if (ahead > 0) {
      this.#seen = ahead < WINDOW ? ((this.#seen << ahead) & MASK) | 1 : 1;
      this.#newest = sequence;
      return "newest";
    }
    if (-ahead >= WINDOW) return "ancient";
    const bit = 1 << -ahead;
    if (this.#seen & bit) return "duplicate";
    this.#seen |= bit;
    return "overtaken";
  }
}
