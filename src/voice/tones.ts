import { SAMPLE_RATE_HZ, type SampleRate } from "../../hal/ports/audio.js";
import type { Dsp } from "../../hal/ports/dsp.js";
import type { Sound } from "./mixer.js";

type TuneName =
  | "permit"
  | "queued"
  | "denied"
  | "overridden"
  | "warning"
  | "timed-out"
  | "no-service"
  | "call"
  | "emergency"
  | "call-ended"
  | "keep-holding"
  | "declared"
  | "all-clear"
  | "refused"
  | "low-battery"
  | "lock"
  | "unlock";

/** Which of the user's groups is selected, from 1, and whether it has only now been. */
export interface GroupAlert {
  readonly group: number;
  readonly isNew: boolean;
}

export type Alert = Exclude<TuneName, "permit"> | GroupAlert;

/** Notes in turn, each as its pitch in Hz (0 is a rest) and its length in ms. */
export type Tune = readonly number[];

export const SAMPLES_PER_MS = SAMPLE_RATE_HZ / 1000;

/**
 * They differ in rhythm as well as in pitch: good news rises and bad news falls. All lie from 1,200
 * to 2,400 Hz, where a small loudspeaker is loud and a voice masks little.
 */
export const TUNES: Readonly<Record<TuneName, Tune>> = Object.freeze({
  permit: Object.freeze([1600, 20, 2000, 30]),
  queued: Object.freeze([1600, 60, 0, 60, 1600, 60]),
  denied: Object.freeze([1200, 300]),
  overridden: Object.freeze([2400, 70, 1800, 70, 1200, 140]),
  warning: Object.freeze([2000, 40, 0, 50, 2000, 40, 0, 50, 2000, 40]),
  "timed-out": Object.freeze([2000, 100, 1400, 250]),
  "no-service": Object.freeze([1200, 130, 0, 80, 1200, 130]),
  call: Object.freeze([1200, 70, 1600, 70, 2000, 70, 2400, 110]),
  emergency: Object.freeze([2400, 60, 1800, 60, 2400, 60, 1800, 60, 2400, 60, 1800, 60]),
  "call-ended": Object.freeze([2400, 70, 2000, 70, 1600, 70, 1200, 110]),
  "keep-holding": Object.freeze([2400, 30, 0, 140, 2400, 30, 0, 140, 2400, 30]),
  declared: Object.freeze([1200, 60, 2400, 60, 1200, 60, 2400, 220]),
  "all-clear": Object.freeze([2400, 130, 2000, 130, 2400, 130]),
  refused: Object.freeze([1400, 40, 1200, 40, 1400, 40, 1200, 40]),
  "low-battery": Object.freeze([1800, 70, 0, 50, 1400, 70, 0, 50, 1200, 140]),
  lock: Object.freeze([1800, 40, 0, 40, 1200, 40]),
  unlock: Object.freeze([1200, 40, 0, 40, 1800, 40]),
});

const NEW_GROUP: Tune = Object.freeze([1400, 50, 1800, 50, 2400, 50, 0, 300]);
const FIVE_GROUPS: Tune = Object.freeze([1400, 450, 0, 200]);
const ONE_GROUP: Tune = Object.freeze([1800, 100, 0, 200]);

/** A group is counted out: a long note for each five, then a short one for each that is left. */
export function tuneOf(alert: Alert): Tune {
  if (typeof alert === "string") return TUNES[alert];
  const notes = alert.isNew ? [...NEW_GROUP] : [];
  for (let left = alert.group; left > 0; left -= left >= 5 ? 5 : 1) {
    notes.push(...(left >= 5 ? FIVE_GROUPS : ONE_GROUP));
  }
  return notes;
}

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
