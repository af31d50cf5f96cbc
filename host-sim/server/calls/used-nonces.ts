/** Requests that cross may each be challenged, so a client can have a few nonces in use at once. */
const MAX_NONCES = 4;
/** How far out of order a nonce's counts may arrive. */
const MAX_COUNTS = 16;

/** Remembers the latest few of a rising series of numbers, and takes all before them as seen. */
class Recent<Value> {
  readonly #limit: number;
  readonly #values = new Map<number, Value>();
  #floor = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get(key: number): Value | undefined {
    return this.#values.get(key);
  }

  /** False if `key` is not new. */
  add(key: number, value: Value): boolean {
    if (!(key > this.#floor) || this.#values.has(key)) return false;
    this.#values.set(key, value);
    if (this.#values.size > this.#limit) {
      this.#floor = Math.min(...this.#values.keys());
      this.#values.delete(this.#floor);
    }
    return true;
  }
}

/** What one user has signed with, so that no signature counts twice. */
export class UsedNonces {
  readonly #nonces = new Recent<Recent<true>>(MAX_NONCES);

  /** False if this count of this nonce has been used, or is too old to tell. */
  take(stamp: number, count: number): boolean {
    const known = this.#nonces.get(stamp);
    const counts = known ?? new Recent<true>(MAX_COUNTS);
    return (known !== undefined || this.#nonces.add(stamp, counts)) && counts.add(count, true);
  }
}
