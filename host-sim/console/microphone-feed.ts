import type { SampleRate } from "../../hal/ports/audio.js";
import type { SoundSource } from "../files/sound/sound.js";

/** How far ahead of its use the page's sound is laid, so that uneven arrival leaves no gap. */
const CUSHION_MS = 60;
const MAX_AHEAD_MS = 300;
/** A second of wideband. */
const RING_SAMPLES = 16_000;

/** A page's microphone, laid out in the session's time so that several radios can pick it up. */
export class MicrophoneFeed {
  readonly #ring = new Int16Array(RING_SAMPLES);
  readonly #samplesPerMs: number;
  #endSample = 0;

  constructor(rateHz: SampleRate = 8000) {
    this.#samplesPerMs = rateHz / 1000;
  }

  readonly source: SoundSource = (block, count, atSample) => {
    for (let i = 0; i < count; i++) {
      const ageSamples = this.#endSample - (atSample + i);
      const held = ageSamples > 0 && ageSamples <= RING_SAMPLES;
      block[i] = held ? (this.#ring[(atSample + i) % RING_SAMPLES] as number) : 0;
    }
  };

  /** `bytes` holds little-endian samples. */
  write(bytes: Buffer, nowMs: number): void {
    const nowSample = nowMs * this.#samplesPerMs;
    const cushionEnd = (nowMs + CUSHION_MS) * this.#samplesPerMs;
    // After a burst, or from a sound card that runs fast, delay would otherwise stay for good.
    if (this.#endSample > (nowMs + MAX_AHEAD_MS) * this.#samplesPerMs) this.#endSample = cushionEnd;
    if (this.#endSample < nowSample) {
      this.#endSample = Math.max(this.#endSample, nowSample - RING_SAMPLES);
      while (this.#endSample < cushionEnd) this.#append(0);
    }
    for (let at = 0; at + 1 < bytes.length; at += 2) this.#append(bytes.readInt16LE(at));
  }

  #append(sample: number): void {
    this.#ring[this.#endSample++ % RING_SAMPLES] = sample;
  }
}
