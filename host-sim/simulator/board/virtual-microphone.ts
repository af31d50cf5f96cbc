import type { PortableRings } from "../../../hal/audio/rings.js";
import { SILENCE, type SoundSink, type SoundSource } from "../../files/sound/sound.js";
import { Skew } from "./skew.js";

/** Puts the room's sound into the capture ring, a period at a time. */
export class VirtualMicrophone {
  source: SoundSource = SILENCE;
  /** Gets what was picked up. */
  onSound: SoundSink | undefined;
  isOn = false;
  /** The first sample that it picked up since it was last opened. */
  startSample = 0;

  readonly #rings: PortableRings;
  readonly #sound: Int16Array;
  readonly #period: Int16Array;
  readonly #skew = new Skew();
  #isOpening = false;

  constructor(rings: PortableRings, periodSamples: number) {
    this.#rings = rings;
    // A slow sample clock makes a period longer.
    this.#sound = new Int16Array(2 * periodSamples);
    this.#period = new Int16Array(periodSamples);
  }

  setOn(on: boolean): void {
    this.isOn = on;
    this.#isOpening = true;
  }

  /** `start` and `end` are in samples of the true clock. */
  endPeriod(start: number, end: number): void {
    if (!this.isOn) return;
    const [from, to] = [Math.ceil(start), Math.ceil(end)];
    if (this.#isOpening) {
      // The ring drops the period in which it was opened.
      this.#isOpening = false;
      this.startSample = to;
      this.#skew.reset();
    } else {
      this.source(this.#sound, to - from, from);
      this.onSound?.(this.#sound, to - from, from);
      const step = (end - start) / this.#period.length;
      this.#skew.convert(
        this.#sound,
        to - from,
        start - from,
        step,
        this.#period,
        0,
        this.#period.length,
      );
    }
    this.#rings.capture(this.#period);
  }
}
