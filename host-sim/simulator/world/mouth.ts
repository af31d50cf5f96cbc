import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Clip, SoundSource } from "../../files/sound/sound.js";

/** The microphone stays open for a moment after a release, to catch the last word. */
const LAST_WORD_MS = 100;

interface Saying {
  readonly clip: Clip;
  readonly pressSample: number;
  startSample: number | undefined;
  endSample: number;
}

/** What a user says: the usual voice, or for one press a clip and then silence. */
export class Mouth {
  voice: SoundSource;
  readonly #samplesPerMs: number;
  #saying: Saying | undefined;

  constructor(voice: SoundSource, rateHz: SampleRate) {
    this.#samplesPerMs = rateHz / 1000;
    this.voice = voice;
  }

  press(atMs: number, clip: Clip | undefined): void {
    const pressSample = atMs * this.#samplesPerMs;
    this.#saying = clip && { clip, pressSample, startSample: undefined, endSample: Infinity };
  }

  release(atMs: number): void {
    if (this.#saying?.endSample !== Infinity) return;
    this.#saying.endSample = (atMs + LAST_WORD_MS) * this.#samplesPerMs;
  }

  /** `openedSample` is when the microphone opened, which is when the permit tone ended. */
  speak(block: Int16Array, count: number, atSample: number, openedSample: number): void {
    const saying = this.#saying;
    if (saying === undefined || atSample >= saying.endSample) {
      this.voice(block, count, atSample);
      return;
    }
    if (openedSample >= saying.pressSample) saying.startSample ??= openedSample;
    // In a full-duplex call the microphone was open before the press.
    const offset = atSample - (saying.startSample ?? saying.pressSample);
    for (let i = 0; i < count; i++) block[i] = saying.clip.samples[offset + i] ?? 0;
  }
}
