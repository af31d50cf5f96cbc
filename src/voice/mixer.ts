import { MAX_BLOCK_SAMPLES, SAMPLE_RATE_HZ, type SampleRate } from "../../hal/ports/audio.js";
import { type Dsp, UNITY_GAIN } from "../../hal/ports/dsp.js";

const FADE_MS = 5;
/** A change of gain from silence to unity takes this long. */
const GLIDE_MS = 8;

export interface Sound {
  /** Where the gain stands now. The mixer moves it. */
  gain: number;
  /** Writes up to `count` samples from the start of `target`, and returns how many. */
  render(target: Int16Array, count: number): number;
}

/** Adds sounds into a block, so that no change of gain and no cut makes a click. */
export class Mixer {
  readonly rateHz: SampleRate;
  /** A sound that is cut off dies away over this many samples. */
  readonly fadeSamples: number;
  /** How many samples are still fading out. */
  tailLeft = 0;

  readonly #dsp: Dsp;
  readonly #scratch = new Int16Array(MAX_BLOCK_SAMPLES);
  /** The last of the sounds that were cut off, which are then free to start something else. */
  readonly #tail: Int16Array;
  readonly #gainPerSample: number;

  constructor(dsp: Dsp, rateHz: SampleRate = SAMPLE_RATE_HZ) {
    this.rateHz = rateHz;
    this.fadeSamples = (FADE_MS * rateHz) / 1000;
    this.#dsp = dsp;
    this.#tail = new Int16Array(this.fadeSamples);
    this.#gainPerSample = (1000 * UNITY_GAIN) / (GLIDE_MS * rateHz);
  }

  /** Like `add` on a silent block, with less work, for a sound that always fills it. */
  write(sound: Sound, gain: number, block: Int16Array, count: number): void {
    sound.render(block, count);
    if (gain === UNITY_GAIN && sound.gain === gain) return;
    const from = sound.gain;
    if (gain !== from) sound.gain = this.#glide(from, gain, count);
    this.#dsp.mix(block, 0, block, 0, count, from - UNITY_GAIN, sound.gain - UNITY_GAIN);
  }

  /** Adds the next of `sound`, with its gain on the way to `gain`. Returns how many samples. */
  add(sound: Sound, gain: number, block: Int16Array, count: number): number {
    const from = sound.gain;
    const rendered = sound.render(this.#scratch, count);
    if (gain !== from) sound.gain = this.#glide(from, gain, rendered);
    this.#dsp.mix(this.#scratch, 0, block, 0, rendered, from, sound.gain);
    return rendered;
  }

  fadeOut(sound: Sound): void {
    const rendered = sound.render(this.#scratch, this.fadeSamples);
    this.#dsp.mix(this.#scratch, 0, this.#tail, 0, rendered, sound.gain, 0);
    this.tailLeft = this.fadeSamples;
  }

  addTail(block: Int16Array, count: number): void {
    const part = Math.min(count, this.tailLeft);
    this.#dsp.mix(this.#tail, 0, block, 0, part, UNITY_GAIN, UNITY_GAIN);
    this.#tail.copyWithin(0, part).fill(0, this.fadeSamples - part);
    this.tailLeft -= part;
  }

  dropTail(): void {
    this.#tail.fill(0);
    this.tailLeft = 0;
  }

  #glide(from: number, to: number, samples: number): number {
    const most = samples * this.#gainPerSample;
    return Math.max(from - most, Math.min(to, from + most));
  }
}
