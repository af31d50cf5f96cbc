const ASSUMED_MS = 40;
const MARGIN_MS = 10;
/** This many tries go out at the quickest pace, enough to ride out heavy loss within 300 ms. */
const QUICK_TRIES = 5;
const SLOWEST_MS = 500;

/** Learns how long the arbiter takes to answer, so that a lost message is repeated promptly. */
export class RoundTrip {
  #smoothedMs: number;

  constructor(measuredMs: number = ASSUMED_MS) {
    this.#smoothedMs = measuredMs;
  }

  /** How long to wait for an answer after sending a message for the `tries`-th time. */
  waitMs(tries: number): number {
    const quickMs = Math.ceil(1.5 * this.#smoothedMs) + MARGIN_MS;
    const backedOffMs = quickMs << Math.min(Math.max(tries - QUICK_TRIES, 0), 8);
    return Math.max(quickMs, Math.min(backedOffMs, SLOWEST_MS));
  }

  /** An answer came `elapsedMs` after the first of `tries` tries. */
  answered(elapsedMs: number, tries: number): void {
    if (tries === 1) {
      this.#smoothedMs += (elapsedMs - this.#smoothedMs) / 4;
    } else {
      // Nothing says which try was answered. Loss should hardly move the estimate, yet a link that
      // has become slower must pull it up until a first try is answered again.
      this.#smoothedMs = Math.min(1.25 * this.#smoothedMs + 1, elapsedMs);
    }
  }
}
