import { type Dsp, MISSING, newCoder, type PayloadType } from "../../hal/ports/dsp.js";

/** 320 ms. */
export const RING_SAMPLES = 2560;

/**
 * Audio that waits to be played, each sample in the place that its timestamp gives it, so that
 * packets may be of any length and come in any order. A place is a distance from the read position.
 */
export class SampleRing {
  readonly samples = new Int16Array(RING_SAMPLES).fill(MISSING);
  /** The read position, in `samples` and as an RTP timestamp. */
  at = 0;
  timestamp = 0;
  /** The place where the newest audio ends. It is below zero when the ring has run dry. */
  end = 0;
  readonly #coder = newCoder(8000, true);

  write(
    dsp: Dsp,
    law: PayloadType,
    bytes: Uint8Array,
    from: number,
    place: number,
    count: number,
  ): void {
    const to = (this.at + place) % RING_SAMPLES;
    dsp.decode(law, bytes, from, this.samples, to, count, this.#coder);
    if (place + count > this.end) this.end = place + count;
  }

  /** Moves the read position, either way, by less than once round. */
  advance(count: number): void {
    this.at = (this.at + count + RING_SAMPLES) % RING_SAMPLES;
    this.timestamp = (this.timestamp + count) | 0;
    this.end -= count;
  }

  /** Empties the next `count` places. */
  erase(count: number): void {
    const end = this.at + count;
    this.samples.fill(MISSING, this.at, end);
    if (end > RING_SAMPLES) this.samples.fill(MISSING, 0, end - RING_SAMPLES);
  }
}
