import type { Alarm, Clock } from "../../hal/ports/clock.js";

/** `next` is a tap of the cycle button; holding that button is `menu`. */
export type Key = "menu" | "up" | "down" | "next";

const HOLD_MS = 600;

/** Makes `next` and `menu` of one button. */
export class CycleKey {
  readonly #clock: Clock;
  readonly #onKey: (key: Key) => void;
  readonly #held: Alarm;
  /** What letting go of the button would give. */
  #owed: Key | undefined;

  constructor(clock: Clock, onKey: (key: Key) => void) {
    this.#clock = clock;
    this.#onKey = onKey;
    this.#held = clock.alarm(() => {
      this.#owed = undefined;
      onKey("menu");
    });
  }

  edge(down: boolean): void {
    const owed = this.#owed;
    this.#owed = down ? "next" : undefined;
    this.#held.set(down ? this.#clock.nowMs() + HOLD_MS : Infinity);
    if (!down && owed !== undefined) this.#onKey(owed);
  }

  /** The press in hand may be a gesture: it gives `key` when it ends, and nothing before. */
  defer(key: Key | undefined): void {
    this.#held.set(Infinity);
    if (this.#owed !== undefined) this.#owed = key;
  }
}
