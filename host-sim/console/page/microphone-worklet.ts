// Runs on the browser's audio thread, and turns filtered sound into 20 ms frames at 8 kHz.
import { SAMPLE_RATE_HZ } from "../../../hal/ports/audio.js";

declare const sampleRate: number;
declare function registerProcessor(name: string, processor: unknown): void;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

const FRAME_SAMPLES = 160;

class Decimator extends AudioWorkletProcessor {
  readonly #frame = new Int16Array(FRAME_SAMPLES);
  #count = 0;
  #previous = 0;
  /** Where the next output lies, in input samples after the previous one. */
  #offset = 0;

  process(inputs: Float32Array[][]): boolean {
    for (const sample of inputs[0]?.[0] ?? []) {
      for (; this.#offset < 1; this.#offset += sampleRate / SAMPLE_RATE_HZ) {
        this.#emit(this.#previous + (sample - this.#previous) * this.#offset);
      }
      this.#offset--;
      this.#previous = sample;
    }
    return true;
  }

  #emit(sample: number): void {
    this.#frame[this.#count++] = Math.round(Math.max(-1, Math.min(1, sample)) * 0x7fff);
    if (this.#count < FRAME_SAMPLES) return;
    this.port.postMessage(this.#frame.buffer);
    this.#count = 0;
  }
}

registerProcessor("decimator", Decimator);
