import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Script } from "./script.js";

/** One node's own time: it starts at power-on, may run fast or slow, and stops at power-off. */
export class NodeClock implements Clock {
  readonly #base: Clock;
  readonly #script: Script | undefined;
  /** The alarms that are set, each with its time by this clock. */
  readonly #pending = new Map<Alarm, number>();
  #rate = 1;
  /** The same moment by the base clock and by this one. */
  #baseMs: number;
  #ownMs = 0;
  #stopped = false;

  /** Alarms wait while `script` is frozen. */
  constructor(base: Clock, script?: Script) {
    this.#script = script;
    this.#base = base;
    this.#baseMs = base.nowMs();
  }

  nowMs(): number {
    return this.#ownMs + Math.floor((this.#base.nowMs() - this.#baseMs) * this.#rate);
  }

  alarm(onRing: () => void): Alarm {
    const ring = (): void => {
      // While it waited, an earlier turn may have moved it.
      const atMs = this.#pending.get(alarm);
      if (atMs === undefined) return;
      // Rounding can bring the base clock's alarm a moment early.
      if (this.nowMs() < atMs) {
        alarm.set(Math.max(this.#base.nowMs() + 1, this.#baseTimeOf(atMs)));
        return;
      }
      this.#pending.delete(alarm);
      onRing();
    };
    const script = this.#script;
    const alarm = this.#base.alarm(script ? () => script.run(ring) : ring);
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
    alarm.set(this.#baseTimeOf(atMs));
  }

  #baseTimeOf(atMs: number): number {
    return this.#baseMs + Math.ceil((atMs - this.#ownMs) / this.#rate);
  }
}
