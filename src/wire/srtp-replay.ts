import { distance16 } from "./bytes.js";

/** Remembers which of the latest 64 indexes were used, and counts all older ones as used. */
export class ReplayWindow {
  /** Only this class changes it. */
  highest: number;
  /** Bit n stands for the index n behind the highest. */
  #near = -1;
  /** The 32 before those. */
  #far = -1;

  /** Every index up to `highest` starts as used. */
  constructor(highest = -1) {
    this.highest = highest;
  }

  /** The nearest index that ends in this RTP sequence number (RFC 3711 3.3.1). */
  nearest(sequence: number): number {
    return this.highest + distance16(sequence, this.highest);
  }

  isFresh(index: number): boolean {
    const age = this.highest - index;
    if (age < 0) return true;
    return age < 64 && ((age < 32 ? this.#near >>> age : this.#far >>> (age - 32)) & 1) === 0;
  }

  /** Counts every index up to this one, and up to the highest, as used. */
  useUpTo(index: number): void {
    this.highest = Math.max(this.highest, index);
    this.#near = -1;
    this.#far = -1;
  }

  /** Takes an index that `isFresh`. */
  use(index: number): void {
    // The next packet of a stream without losses, which is nearly every packet, changes no bit.
    if (index === this.highest + 1 && (this.#near & this.#far) === -1) this.highest = index;
    else this.#move(index);
  }

  #move(index: number): void {
    const step = index - this.highest;
    if (step >= 32) {
      this.#far = step < 64 ? this.#near << (step - 32) : 0;
      this.#near = 1;
      this.highest = index;
    } else if (step > 0) {
      this.#far = (this.#far << step) | (this.#near >>> (32 - step));
      this.#near = (this.#near << step) | 1;
      this.highest = index;
    } else if (step > -32) this.#near |= 1 << -step;
    else this.#far |= 1 << (-step - 32);
  }
}
