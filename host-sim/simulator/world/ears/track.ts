import type { SampleRate } from "../../../../hal/ports/audio.js";

/** The recent past of one microphone or loudspeaker. Where it was off, there is silence. */
export interface Track {
  readonly user: string;
  readonly samplesPerMs: number;
  /** When it was last switched on. */
  readonly startSample: number;
  /** Just after the last sample that it holds. */
  readonly endSample: number;
  /** Fills `samples` with what lies just before `endSample`. */
  read(samples: Float64Array, endSample: number): Float64Array;
}

export class Tape implements Track {
  readonly user: string;
  readonly samplesPerMs: number;
  startSample = 0;
  endSample = 0;
  readonly #ring: Int16Array;

  /** It holds at least `forMs`: a power of two of samples, so that a mask finds a sample's place. */
  constructor(user: string, rateHz: SampleRate, forMs: number) {
    this.user = user;
    this.samplesPerMs = rateHz / 1000;
    this.#ring = new Int16Array(2 ** Math.ceil(Math.log2(forMs * this.samplesPerMs)));
  }

  write(block: Int16Array, count: number, atSample: number): void {
    const ring = this.#ring;
    const mask = ring.length - 1;
    if (atSample > this.endSample) this.startSample = atSample;
    for (let at = Math.max(this.endSample, atSample - ring.length); at < atSample; at++) {
      ring[at & mask] = 0;
    }
    const to = atSample & mask;
    for (let i = 0; i < count; i++) ring[(to + i) & mask] = block[i] as number;
    this.endSample = atSample + count;
  }

  read(samples: Float64Array, endSample: number): Float64Array {
    const ring = this.#ring;
    const mask = ring.length - 1;
    const first = endSample - samples.length;
    const from = Math.max(first, this.endSample - ring.length, 0);
    const to = Math.min(endSample, this.endSample);
    samples.fill(0);
    for (let at = from; at < to; at++) samples[at - first] = ring[at & mask] as number;
    return samples;
  }

  /** Every sample from `first` to `last` at which it holds the end of exactly this piece. */
  endsOf(piece: Float64Array, first: number, last: number): number[] {
    const ring = this.#ring;
    const mask = ring.length - 1;
    const ends: number[] = [];
    const from = Math.max(first, this.endSample - ring.length + piece.length, piece.length);
    for (let end = from; end <= Math.min(last, this.endSample); end++) {
      let same = 0;
      const start = end - piece.length;
      while (same < piece.length && ring[(start + same) & mask] === piece[same]) same++;
      if (same === piece.length) ends.push(end);
    }
    return ends;
  }
}
