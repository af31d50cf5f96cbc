import { SAMPLES_PER_MS, type SoundSource } from "../files/sound/sound.js";

/** How far ahead of its use the page's sound is laid, so that uneven arrival leaves no gap. */
const CUSHION_SAMPLES = 60 * SAMPLES_PER_MS;
const MAX_AHEAD_SAMPLES = 300 * SAMPLES_PER_MS;
const RING_SAMPLES = 1000 * SAMPLES_PER_MS;

/** A page's microphone, laid out in the session's time so that several radios can pick it up. */
export class MicrophoneFeed {
  readonly #ring = new Int16Array(RING_SAMPLES);
  #endSample = 0;

  readonly source: SoundSource = (block, count, atSample) => {
    for (let i = 0; i < count; i++) {
      const ageSamples = this.#endSample - (atSample + i);
      const held = ageSamples > 0 && ageSamples <= RING_SAMPLES;
      block[i] = held ? (this.#ring[(atSample + i) % RING_SAMPLES] as number) : 0;
    }
  };

  /** `bytes` holds little-endian samples. */
  write(bytes: Buffer, nowMs: number): void {
    const nowSample = nowMs * SAMPLES_PER_MS;
    // After a burst, or from a sound card that runs fast, delay would otherwise stay for good.
    if (this.#endSample > nowSample + MAX_AHEAD_SAMPLES)
      this.#endSample = nowSample + CUSHION_SAMPLES;
    if (this.#endSample < nowSample) {
      this.#endSample = Math.max(this.#endSample, nowSample - RING_SAMPLES);
      while (this.#endSample < nowSample + CUSHION_SAMPLES) this.#append(0);
    }
    for (let at = 0; at + 1 < bytes.length; at += 2) this.#append(bytes.readInt16LE(at));
  }

  #append(sample: number): void {
    this.#ring[this.#endSample++ % RING_SAMPLES] = sample;
  }
}
