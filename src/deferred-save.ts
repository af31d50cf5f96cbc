import type { Alarm, Clock } from "../hal/ports/clock.js";

const LOOK_EVERY_MS = 100;

/** A write to flash stops all code that runs from flash, the audio's too. So it waits for silence. */
export class DeferredSave {
  readonly #clock: Clock;
  readonly #isSilent: () => boolean;
  readonly #save: () => void;
  readonly #alarm: Alarm;

  constructor(clock: Clock, isSilent: () => boolean, save: () => void) {
    this.#clock = clock;
    this.#isSilent = isSilent;
    this.#save = save;
    this.#alarm = clock.alarm(() => this.ask());
  }

  /** Saves now if it can. All that is asked while it waits becomes one write. */
  ask(): void {
    const isSilent = this.#isSilent();
    this.#alarm.set(isSilent ? Infinity : this.#clock.nowMs() + LOOK_EVERY_MS);
    if (isSilent) this.#save();
  }
}
