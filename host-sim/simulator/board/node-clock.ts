import type { Alarm, Clock } from "../../../hal/ports/clock.js";

/** One node's own time: it starts at power-on, may run fast or slow, and stops at power-off. */
export class NodeClock implements Clock {
  readonly #base: Clock;
  /** The alarms that are set, each with its time by this clock. */
  readonly #pending = new Map<Alarm, number>();
  #rate = 1;
  /** The same moment by the base clock and by this one. */
  #baseMs: number;
  #ownMs = 0;
  #stopped = false;

  constructor(base: Clock) {
    this.#base = base;
    this.#baseMs = base.nowMs();
  }

  nowMs(): number {
    return this.#ownMs + Math.floor((this.#base.nowMs() - this.#baseMs) * this.#rate);
  }

  alarm(onRing: () => void): Alarm {
    const alarm = this.#base.alarm(() => {
      const atMs = this.#pending.get(alarm) as number;
      // Rounding can bring the base clock's alarm a moment early.
      if (this.nowMs() < atMs) return alarm.set(this.#base.nowMs() + 1);
      this.#pending.delete(alarm);
      onRing();
    });
    return { set: (atMs) => this.#set(alarm, atMs) };
  }

  setDrift(ppm: number): void {
    this.#ownMs = this.nowMs();
    this.#baseMs = this.#base.nowMs();
    this.#rate = 1 + ppm / 1e6;
    for (const [alarm, atMs] of this.#pending) this.#set(alarm, atMs);
  }

  /** No alarm rings after this. */
  stop(): void {
    for (const alarm of this.#pending.keys()) this.#set(alarm, Infinity);
    this.#stopped = true;
  }

  #set(alarm: Alarm, atMs: number): void {
    if (this.#stopped) return;
    if (atMs === Infinity) this.#pending.delete(alarm);
    else this.#pending.set(alarm, atMs);
    alarm.set(this.#baseMs + Math.ceil((atMs - this.#ownMs) / this.#rate));
  }
}
