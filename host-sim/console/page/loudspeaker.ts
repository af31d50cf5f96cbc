import { SAMPLE_RATE_HZ } from "../../../hal/ports/audio.js";

/** How far ahead sound is queued, so that uneven arrival leaves no gap. */
const CUSHION_S = 0.08;
const MAX_AHEAD_S = 0.4;

/** Plays a radio's loudspeaker through the computer's. */
export class Loudspeaker {
  #context: AudioContext | undefined;
  #nextS = 0;

  /** A browser allows sound only after a click or a key, so call this from each. */
  wake(): void {
    // At the radio's own rate blocks join exactly, and the browser resamples the whole stream.
    this.#context ??= new AudioContext({ sampleRate: SAMPLE_RATE_HZ });
    if (this.#context.state !== "running") void this.#context.resume();
  }

  play(samples: Int16Array): void {
    const context = this.#context;
    if (context?.state !== "running" || this.#nextS > context.currentTime + MAX_AHEAD_S) return;
    if (this.#nextS < context.currentTime) {
      this.#nextS = Math.ceil((context.currentTime + CUSHION_S) * SAMPLE_RATE_HZ) / SAMPLE_RATE_HZ;
    }
    const buffer = context.createBuffer(1, samples.length, SAMPLE_RATE_HZ);
    buffer.getChannelData(0).set(Float32Array.from(samples, (sample) => sample / 0x8000));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.#nextS);
    this.#nextS += buffer.duration;
  }
}
