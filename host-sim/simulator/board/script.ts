import type { Alarm, Clock } from "../../../hal/ports/clock.js";

/** A handset's one script task. While it is frozen its turns wait, and then come in order. */
export class Script {
  isFrozen = false;

  readonly #clock: Clock;
  readonly #thaw: Alarm;
  readonly #waiting: (() => void)[] = [];
  #untilMs = 0;

  /** `clock` is the true clock. */
  constructor(clock: Clock) {
    this.#clock = clock;
    this.#thaw = clock.alarm(() => {
      this.isFrozen = false;
      while (this.#waiting.length > 0) this.#waiting.shift()?.();
    });
  }

  run(turn: () => void): void {
    if (this.isFrozen) this.#waiting.push(turn);
    else turn();
  }

  /** Freezes that overlap end with the later. */
  freeze(forMs: number): void {
    if (forMs <= 0) return;
    this.isFrozen = true;
    this.#untilMs = Math.max(this.#untilMs, this.#clock.nowMs() + forMs);
    this.#thaw.set(this.#untilMs);
  }

  /** What waits never comes. */
  stop(): void {
    this.#thaw.set(Infinity);
    this.#waiting.length = 0;
  }
}
