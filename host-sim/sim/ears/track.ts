/** A little over two seconds. A power of two, so that a mask finds a sample's place. */
export const TRACK_SAMPLES = 16384;
const MASK = TRACK_SAMPLES - 1;

/** The recent past of one microphone or loudspeaker. Where it was off, there is silence. */
export class Track {
  readonly user: string;
  readonly #ring = new Int16Array(TRACK_SAMPLES);
  #startSample = 0;
  #endSample = 0;

  constructor(user: string) {
    this.user = user;
  }

  /** When it was last switched on. */
  get startSample(): number {
    return this.#startSample;
  }

  /** Just after the last sample that it holds. */
  get endSample(): number {
    return this.#endSample;
  }

  write(block: Int16Array, count: number, atSample: number): void {
    const ring = this.#ring;
    if (atSample > this.#endSample) this.#startSample = atSample;
    for (let at = Math.max(this.#endSample, atSample - TRACK_SAMPLES); at < atSample; at++) {
      ring[at & MASK] = 0;
    }
    for (let i = 0; i < count; i++) ring[(atSample + i) & MASK] = block[i] as number;
    this.#endSample = atSample + count;
  }

  /** Fills `samples` with what lies just before `endSample`. */
  read(samples: Float64Array, endSample: number): Float64Array {
    const first = endSample - samples.length;
    const from = Math.max(first, this.#endSample - TRACK_SAMPLES, 0);
    const to = Math.min(endSample, this.#endSample);
    samples.fill(0);
    for (let at = from; at < to; at++) samples[at - first] = this.#ring[at & MASK] as number;
    return samples;
  }
}
