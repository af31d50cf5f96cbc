import type { Summary } from "../report/run-record.js";

/** Counts times by their value, so that its size does not grow with the length of a run. */
export class Tally {
  readonly #counts = new Map<number, number>();
  #count = 0;

  add(timeMs: number): void {
    this.#counts.set(timeMs, (this.#counts.get(timeMs) ?? 0) + 1);
    this.#count++;
  }

  /** The least time that this share of them do not exceed. */
  quantileMs(share: number): number | undefined {
    let seen = 0;
    for (const [timeMs, count] of [...this.#counts].sort(([a], [b]) => a - b)) {
      seen += count;
      if (seen >= share * this.#count) return timeMs;
    }
    return undefined;
  }

  summary(): Summary {
    return {
      count: this.#count,
      minMs: this.quantileMs(0),
      medianMs: this.quantileMs(0.5),
      p95Ms: this.quantileMs(0.95),
      maxMs: this.quantileMs(1),
    };
  }
}
