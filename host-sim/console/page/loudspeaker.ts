import type { SampleRate } from "../../../hal/ports/audio.js";

/** How far ahead sound is queued, so that uneven arrival leaves no gap. */
const CUSHION_S = 0.08;
const MAX_AHEAD_S = 0.4;

/** Plays a radio's loudspeaker through the computer's. */
export class Loudspeaker {
  #context: AudioContext | undefined;
  #rateHz: SampleRate = 8000;
  #nextS = 0;

  /** A page can outlive its process, and the next may have another codec. */
  setRate(rateHz: SampleRate): void {
    if (rateHz === this.#rateHz) return;
    this.#rateHz = rateHz;
    if (this.#context === undefined) return;
    void this.#context.close();
    this.#context = undefined;
    this.#nextS = 0;
    this.wake();
  }

  /** A browser allows sound only after a click or a key, so call this from each. */
  wake(): void {
    // At the radio's own rate blocks join exactly, and the browser resamples the whole stream.
    this.#context ??= new AudioContext({ sampleRate: this.#rateHz });
    if (this.#context.state !== "running") void this.#context.resume();
  }

  play(samples: Int16Array): void {
    const context = this.#context;
    if (context?.state !== "running" || this.#nextS > context.currentTime + MAX_AHEAD_S) return;
    if (this.#nextS < context.currentTime) {
      this.#nextS = Math.ceil((context.currentTime + CUSHION_S) * this.#rateHz) / this.#rateHz;
    }
    const buffer = context.createBuffer(1, samples.length, this.#rateHz);
    buffer.getChannelData(0).set(Float32Array.from(samples, (sample) => sample / 0x8000));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.#nextS);
    this.#nextS += buffer.duration;
  }
}
