// Who is in a loudspeaker's sound. Each user hums one note, so a voice is a spectral line.
import { SAMPLE_RATE_HZ } from "../../../../hal/ports/audio.js";

export const WINDOW_MS = 20;
/** Between a voice at 6 dB down, and what the edge of a note spills into its neighbours. */
export const AUDIBLE = 0.25;

const WINDOW_SAMPLES = (WINDOW_MS * SAMPLE_RATE_HZ) / 1000;
const BIN_HZ = 1000 / WINDOW_MS;
const SPOKEN_AMPLITUDE = 8192;
const HANN = Float64Array.from(
  { length: WINDOW_SAMPLES },
  (_, index) => Math.sin((Math.PI * index) / WINDOW_SAMPLES) ** 2,
);

/** Six notes below the alert tones, each in a null of the window for all the others. */
export function toneOf(index: number): number {
  return 300 + 150 * index;
}

/** All that one loudspeaker played, in windows of `WINDOW_MS` from time 0. */
export class Sound {
  readonly #windows: (Int16Array | undefined)[] = [];

  add(block: Int16Array, count: number, atSample: number): void {
    for (let done = 0; done < count; ) {
      const index = Math.floor((atSample + done) / WINDOW_SAMPLES);
      const offset = (atSample + done) % WINDOW_SAMPLES;
      const part = Math.min(count - done, WINDOW_SAMPLES - offset);
      const window = this.#windows[index] ?? new Int16Array(WINDOW_SAMPLES);
      this.#windows[index] = window;
      for (let at = 0; at < part; at++) window[offset + at] = block[done + at] as number;
      done += part;
    }
  }

  isOn(atMs: number): boolean {
    return this.#windows[Math.floor(atMs / WINDOW_MS)] !== undefined;
  }

  /** A splice smears one note over its neighbours, but makes no peak at them. */
  has(hz: number, atMs: number): boolean {
    const level = this.level(hz, atMs);
    if (level < AUDIBLE) return false;
    return level > this.level(hz - BIN_HZ, atMs) && level > this.level(hz + BIN_HZ, atMs);
  }

  /** How loud a note is in the window that holds `atMs`, by Goertzel's filter. 1 is as spoken. */
  level(hz: number, atMs: number): number {
    const window = this.#windows[Math.floor(atMs / WINDOW_MS)];
    if (window === undefined) return 0;
    const twiceCosine = 2 * Math.cos((2 * Math.PI * hz) / SAMPLE_RATE_HZ);
    let last = 0;
    let before = 0;
    for (let at = 0; at < WINDOW_SAMPLES; at++) {
      const next = (window[at] as number) * (HANN[at] as number) + twiceCosine * last - before;
      before = last;
      last = next;
    }
    const power = last * last + before * before - twiceCosine * last * before;
    return (4 * Math.sqrt(Math.max(power, 0))) / WINDOW_SAMPLES / SPOKEN_AMPLITUDE;
  }

  /** The middle level of the three windows before `atMs`, which one splice cannot move. */
  steadyLevel(hz: number, atMs: number): number {
    const levels = [1, 2, 3].map((back) => this.level(hz, atMs - back * WINDOW_MS));
    return levels.sort((a, b) => a - b)[1] as number;
  }
}
