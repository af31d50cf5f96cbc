/** The recent past of one microphone or loudspeaker. Where it was off, there is silence. */
export class Track {
  readonly user: string;
  readonly #ring: Int16Array;
  #startSample = 0;
  #endSample = 0;

  /** It holds at least `samples`: the next power of two, so that a mask finds a sample's place. */
  constructor(user: string, samples: number) {
    this.#ring = new Int16Array(2 ** Math.ceil(Math.log2(samples)));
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
    const mask = ring.length - 1;
    if (atSample > this.#endSample) this.#startSample = atSample;
    for (let at = Math.max(this.#endSample, atSample - ring.length); at < atSample; at++) {
      ring[at & mask] = 0;
    }
    const to = atSample & mask;
    if (count === block.length && to + count <= ring.length) ring.set(block, to);
    else for (let i = 0; i < count; i++) ring[(to + i) & mask] = block[i] as number;
    this.#endSample = atSample + count;
  }

  /** Fills `samples` with what lies just before `endSample`. */
  read(samples: Float64Array, endSample: number): Float64Array {
    const ring = this.#ring;
    const mask = ring.length - 1;
    const first = endSample - samples.length;
    const from = Math.max(first, this.#endSample - ring.length, 0);
    const to = Math.min(endSample, this.#endSample);
    samples.fill(0);
    for (let at = from; at < to; at++) samples[at - first] = ring[at & mask] as number;
    return samples;
  }
}
