import type { Alarm, Clock } from "../../hal/ports/clock.js";

/** `setTimeout` takes no longer delay than this. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export class RealClock implements Clock {
  readonly #startMs = performance.now();
  readonly #timers = new Set<NodeJS.Timeout>();
  #closed = false;

  nowMs(): number {
    return Math.floor(performance.now() - this.#startMs);
  }

  /** Putting an alarm off costs no new timer: the old one wakes early and waits again. */
  alarm(onRing: () => void): Alarm {
    let dueMs = Infinity;
    let wakeMs = Infinity;
    let timer: NodeJS.Timeout | undefined;
    const disarm = (): void => {
      clearTimeout(timer);
      if (timer) this.#timers.delete(timer);
      timer = undefined;
      wakeMs = Infinity;
    };
    const set = (atMs: number): void => {
      dueMs = atMs;
      if (atMs === Infinity) disarm();
      if (atMs >= wakeMs || this.#closed) return;
      disarm();
      wakeMs = atMs;
      timer = setTimeout(wake, Math.min(Math.max(atMs - this.nowMs(), 0), MAX_DELAY_MS));
      this.#timers.add(timer);
    };
    const wake = (): void => {
      disarm();
      if (this.nowMs() < dueMs) set(dueMs);
      else onRing();
    };
    return { set };
  }

  close(): void {
    this.#closed = true;
    for (const timer of this.#timers) clearTimeout(timer);
    this.#timers.clear();
  }
}
