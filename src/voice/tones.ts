import { SAMPLE_RATE_HZ, type SampleRate } from "../../hal/ports/audio.js";
import type { Dsp } from "../../hal/ports/dsp.js";
import type { Sound } from "./mixer.js";

export type Alert =
  | "queued"
  | "denied"
  | "overridden"
  | "warning"
  | "timed-out"
  | "no-service"
  | "call"
  | "emergency";

/** Notes in turn, each as its pitch in Hz (0 is a rest) and its length in ms. */
export type Tune = readonly number[];

export const SAMPLES_PER_MS = SAMPLE_RATE_HZ / 1000;

/**
 * They differ in rhythm as well as in pitch: good news rises and bad news falls. All lie from 1,200
 * to 2,400 Hz, where a small loudspeaker is loud and a voice masks little.
 */
export const TUNES: Readonly<Record<Alert | "permit", Tune>> = Object.freeze({
  permit: Object.freeze([1600, 20, 2000, 30]),
  queued: Object.freeze([1600, 60, 0, 60, 1600, 60]),
  denied: Object.freeze([1200, 300]),
  overridden: Object.freeze([2400, 70, 1800, 70, 1200, 140]),
  warning: Object.freeze([2000, 40, 0, 50, 2000, 40, 0, 50, 2000, 40]),
  "timed-out": Object.freeze([2000, 100, 1400, 250]),
  "no-service": Object.freeze([1200, 130, 0, 80, 1200, 130]),
  call: Object.freeze([1200, 70, 1600, 70, 2000, 70, 2400, 110]),
  emergency: Object.freeze([2400, 60, 1800, 60, 2400, 60, 1800, 60, 2400, 60, 1800, 60]),
});

/** Plays one tune at a time. */
export class TunePlayer implements Sound {
  gain = 0;
  /** What is being played. */
  tune: Tune | undefined;

  readonly #dsp: Dsp;
  readonly #rateHz: SampleRate;
  #note = 0;
  #position = 0;

  constructor(dsp: Dsp, rateHz: SampleRate) {
    this.#dsp = dsp;
    this.#rateHz = rateHz;
  }

  /** Whether it is in the middle of a note, where stopping dead would click. */
  get isSounding(): boolean {
    return this.#position > 0;
  }

  play(tune: Tune | undefined): void {
    this.tune = tune;
    this.#note = 0;
    this.#position = 0;
  }

  /** Writes the next samples at full scale, and returns how many: fewer when the tune ends. */
  render(target: Int16Array, count: number): number {
    let done = 0;
    while (this.tune !== undefined && done < count) {
      const hz = this.tune[this.#note] as number;
      const length = (this.tune[this.#note + 1] as number) * (this.#rateHz / 1000);
      const part = Math.min(count - done, length - this.#position);
      this.#dsp.tone(target, done, part, hz, this.#position, length, this.#rateHz);
      done += part;
      this.#position += part;
      if (this.#position < length) break;
      this.#position = 0;
      this.#note += 2;
      if (this.#note === this.tune.length) this.tune = undefined;
    }
    return done;
  }
}
