// Finds the moment at which a microphone picked up what a loudspeaker has just played.
import { SAMPLES_PER_MS } from "../../board/sound.js";
import type { Track } from "./track.js";
import { dot, energyOf } from "./vectors.js";

export const PROBE_SAMPLES = 40 * SAMPLES_PER_MS;
const MAX_LAG_SAMPLES = 1000 * SAMPLES_PER_MS;
const QUIET_LEVEL = 200;
/** The start of the probe rules out most delays at a tenth of the cost. */
const GLANCE_SAMPLES = 32;
/** Correlations: of a glance, of the probe, and of its detail. Chance gives detail about 0.08. */
const MIN_GLANCE = 0.85;
const MIN_OUTLINE = 0.96;
const MIN_DETAIL = 0.42;
/** A delay that held before needs no search if the probe fits it this well. */
const SAME_OUTLINE = 0.999;
/** A vowel also fits a few pitch periods early, so a search goes on this far past a match. */
const LOOK_FURTHER_SAMPLES = 40 * SAMPLES_PER_MS;

/**
 * A short piece of sound. Its outline is the samples themselves. Its detail is what two-tap linear
 * prediction leaves of them: all but the strongest pitch, which would fit at every period.
 */
export class Probe {
  readonly #samples = new Float64Array(PROBE_SAMPLES);
  readonly #detail = new Float64Array(PROBE_SAMPLES);
  readonly #piece = new Float64Array(PROBE_SAMPLES);
  readonly #past = new Float64Array(PROBE_SAMPLES + MAX_LAG_SAMPLES);
  #endSample = 0;
  #energy = 0;
  #detailEnergy = 0;
  #tap1 = 0;
  #tap2 = 0;

  /** Takes the loudspeaker's latest samples. False if they are too quiet to trace. */
  take(loudspeaker: Track): boolean {
    this.#endSample = loudspeaker.endSample;
    const x = loudspeaker.read(this.#samples, this.#endSample);
    this.#energy = energyOf(x);
    if (energyOf(x, 0, GLANCE_SAMPLES) < GLANCE_SAMPLES * QUIET_LEVEL ** 2) return false;
    const r = (i: number, j: number): number => dot(x, 2 - i, x, 2 - j, PROBE_SAMPLES - 2);
    const [r01, r02, r11, r12, r22] = [r(0, 1), r(0, 2), r(1, 1), r(1, 2), r(2, 2)];
    const determinant = r11 * r22 - r12 * r12;
    if (determinant <= 0) return false;
    this.#tap1 = (r01 * r22 - r02 * r12) / determinant;
    this.#tap2 = (r02 * r11 - r01 * r12) / determinant;
    for (let i = 2; i < PROBE_SAMPLES; i++) this.#detail[i] = this.#detailAt(x, i);
    this.#detailEnergy = energyOf(this.#detail);
    return true;
  }

  fitsAt(microphone: Track, lag: number): boolean {
    const piece = microphone.read(this.#piece, this.#endSample - lag);
    return this.#outlineFit(piece, 0) >= SAME_OUTLINE && this.#detailFit(piece, 0) >= MIN_DETAIL;
  }

  /** How many samples earlier the microphone picked it up, if it did. */
  lagBehind(microphone: Track): number | undefined {
    const past = microphone.read(this.#past, this.#endSample);
    const glanceEnergy = energyOf(this.#samples, 0, GLANCE_SAMPLES);
    let lastLag = Math.min(MAX_LAG_SAMPLES, this.#endSample - microphone.startSample);
    let best: number | undefined;
    let bestFit = MIN_DETAIL;
    for (let lag = Math.max(0, this.#endSample - microphone.endSample); lag <= lastLag; lag++) {
      const from = MAX_LAG_SAMPLES - lag;
      const glance = dot(this.#samples, 0, past, from, GLANCE_SAMPLES);
      if (glance <= 0) continue;
      const most = glanceEnergy * energyOf(past, from, GLANCE_SAMPLES);
      if (glance * glance < MIN_GLANCE * MIN_GLANCE * most) continue;
      const fit = this.#detailFit(past, from);
      if (fit > bestFit && this.#outlineFit(past, from) >= MIN_OUTLINE) {
        best = lag;
        bestFit = fit;
        lastLag = Math.min(MAX_LAG_SAMPLES, lag + LOOK_FURTHER_SAMPLES);
      }
    }
    return best;
  }

  #outlineFit(sound: Float64Array, from: number): number {
    const product = dot(this.#samples, 0, sound, from, PROBE_SAMPLES);
    return product / Math.sqrt(this.#energy * energyOf(sound, from, PROBE_SAMPLES));
  }

  #detailFit(sound: Float64Array, from: number): number {
    let product = 0;
    let energy = 0;
    for (let i = 2; i < PROBE_SAMPLES; i++) {
      const detail = this.#detailAt(sound, from + i);
      product += detail * (this.#detail[i] as number);
      energy += detail * detail;
    }
    return product / Math.sqrt(this.#detailEnergy * energy);
  }

  #detailAt(x: Float64Array, i: number): number {
    return (x[i] as number) - this.#tap1 * (x[i - 1] as number) - this.#tap2 * (x[i - 2] as number);
  }
}
