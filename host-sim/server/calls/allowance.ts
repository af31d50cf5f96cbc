/** A token bucket: so much a second, and up to `burst` at once. */
export class Allowance {
  readonly #perMs: number;
  readonly #burst: number;
  #left: number;
  #atMs = 0;

  constructor(perSecond: number, burst: number) {
    this.#perMs = perSecond / 1000;
    this.#burst = burst;
    this.#left = burst;
  }

  has(amount: number, nowMs: number): boolean {
    this.#left = Math.min(this.#burst, this.#left + (nowMs - this.#atMs) * this.#perMs);
    this.#atMs = nowMs;
    return this.#left >= amount;
  }

  take(amount: number, nowMs: number): boolean {
    const enough = this.has(amount, nowMs);
    if (enough) this.#left -= amount;
    return enough;
  }
}
