export interface Change<T> {
  readonly atMs: number;
  readonly value: T;
}

/** A value over time. Of changes at one instant, the last holds. */
export class History<T> {
  readonly changes: Change<T>[];

  constructor(first: T) {
    this.changes = [{ atMs: Number.NEGATIVE_INFINITY, value: first }];
  }

  get last(): T {
    return (this.changes.at(-1) as Change<T>).value;
  }

  set(atMs: number, value: T): void {
    if (value !== this.last) this.changes.push({ atMs, value });
  }

  at(atMs: number): T {
    return this.changeAt(atMs).value;
  }

  /** The change that is in force at that time. */
  changeAt(atMs: number): Change<T> {
    return this.changes[this.#indexAt(atMs)] as Change<T>;
  }

  /** Whether `test` holds at any moment from one time to the other. */
  ever(fromMs: number, toMs: number, test: (value: T) => boolean): boolean {
    for (let index = this.#indexAt(toMs); index >= 0; index--) {
      const { atMs, value } = this.changes[index] as Change<T>;
      if (test(value)) return true;
      if (atMs < fromMs) break;
    }
    return false;
  }

  /** When `test` began to hold without a break, given that it holds at that time. */
  since(atMs: number, test: (value: T) => boolean): number {
    let index = this.#indexAt(atMs);
    while (index > 0 && test((this.changes[index - 1] as Change<T>).value)) index--;
    return (this.changes[index] as Change<T>).atMs;
  }

  #indexAt(atMs: number): number {
    let [low, high] = [0, this.changes.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.changes[middle] as Change<T>).atMs <= atMs) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
