// Runs on the browser's audio thread, and turns filtered sound into 20 ms frames at the radio's rate.
import type { SampleRate } from "../../../hal/ports/audio.js";

declare const sampleRate: number;
declare function registerProcessor(name: string, processor: unknown): void;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

const FRAMES_A_SECOND = 50;

class Decimator extends AudioWorkletProcessor {
  readonly #frame: Int16Array;
  readonly #step: number;
  #count = 0;
  #previous = 0;
  /** Where the next output lies, in input samples after the previous one. */
  #offset = 0;

  constructor({ processorOptions: { rateHz } }: { processorOptions: { rateHz: SampleRate } }) {
    super();
    this.#frame = new Int16Array(rateHz / FRAMES_A_SECOND);
    this.#step = sampleRate / rateHz;
  }

  process(inputs: Float32Array[][]): boolean {
    for (const sample of inputs[0]?.[0] ?? []) {
      for (; this.#offset < 1; this.#offset += this.#step) {
        this.#emit(this.#previous + (sample - this.#previous) * this.#offset);
      }
      this.#offset--;
      this.#previous = sample;
    }
    return true;
  }

  #emit(sample: number): void {
    this.#frame[this.#count++] = Math.round(Math.max(-1, Math.min(1, sample)) * 0x7fff);
    if (this.#count < this.#frame.length) return;
    this.port.postMessage(this.#frame.buffer);
    this.#count = 0;
  }
}

registerProcessor("decimator", Decimator);
