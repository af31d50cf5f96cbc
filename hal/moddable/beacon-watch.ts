import type { Alarm, Clock } from "../ports/clock.js";

/** A number that grows with the joined access point's beacons. Undefined while the modem sleeps. */
export type BeaconCount = () => number | undefined;

const TICK_MS = 400;
/** So the silence has lasted 1.6 to 2 s: 15 beacons or more. */
const SILENT_TICKS = 4;
/** The driver shows the beacons of only some access points. A scan never shows a run this long. */
const STEADY_TICKS = 15;

/** Misses an access point sooner than the driver does, once its beacons have been seen to come. */
export class BeaconWatch {
  readonly #clock: Clock;
  readonly #count: BeaconCount;
  readonly #onSilent: () => void;
  readonly #alarm: Alarm;
  /** Undefined while nothing is watched. */
  #last: number | undefined;
  #steadyTicks = 0;
  #silentTicks = 0;

  constructor(clock: Clock, count: BeaconCount, onSilent: () => void) {
    this.#clock = clock;
    this.#count = count;
    this.#onSilent = onSilent;
    this.#alarm = clock.alarm(() => this.#tick());
  }

  /** Call it about once a second, and when the link goes. */
  follow(isLinked: boolean): void {
    if (!isLinked) this.#steadyTicks = 0;
    if (isLinked && this.#last !== undefined) return;
    this.#silentTicks = 0;
    this.#goOnFrom(isLinked ? this.#count() : undefined);
  }

  #tick(): void {
    const count = this.#count();
    const isSilent = count === this.#last;
    const isSteady = this.#steadyTicks >= STEADY_TICKS;
    this.#silentTicks = isSilent ? this.#silentTicks + 1 : 0;
    if (!isSteady) this.#steadyTicks = isSilent ? 0 : this.#steadyTicks + 1;
    this.#goOnFrom(count);
    if (isSteady && this.#silentTicks === SILENT_TICKS) this.#onSilent();
  }

  #goOnFrom(count: number | undefined): void {
    this.#last = count;
    this.#alarm.set(count === undefined ? Infinity : this.#clock.nowMs() + TICK_MS);
  }
}
