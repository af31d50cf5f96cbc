// Finds the moment at which a microphone picked up what a loudspeaker has just played. Its
// tracks are at 8 kHz.
import type { Track } from "./track.js";
import { dot, energyOf, residualOf } from "./vectors.js";

export const SAMPLES_PER_MS = 8;
export const PROBE_MS = 40;
const PROBE_SAMPLES = PROBE_MS * SAMPLES_PER_MS;
const TAPS = 2;
const QUIET_LEVEL = 200;
/** The start of the probe rules out most delays at a fraction of the cost. */
const GLANCE_SAMPLES = 48;
const SIGN_SAMPLES = 8;
/** Correlations. Chance gives the detail about 0.08, and a glance at it about 0.2. */
const MIN_GLANCE = 0.35;
const MIN_DETAIL = 0.42;
/** The share of the probe's energy that a match may leave. Concealment leaves more. */
const MAX_MISFIT = 0.005;
/** A delay that held before needs no search if the probe fits it this well. */
const SAME_OUTLINE = 0.999;
/** A vowel also fits a few pitch periods early, so matches this close together count as one. */
const SAME_MATCH_SAMPLES = 40 * SAMPLES_PER_MS;

/**
 * A short piece of sound. Its outline is the samples themselves. Its detail is what two-tap linear
 * prediction leaves of them: all but the strongest pitch, which would fit at every period.
 */
export class Probe {
  readonly #samples = new Float64Array(PROBE_SAMPLES);
  readonly #detail = new Float64Array(PROBE_SAMPLES);
  readonly #piece = new Float64Array(PROBE_SAMPLES);
  readonly #pieceDetail = new Float64Array(PROBE_SAMPLES);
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
    const r = (i: number, j: number): number => dot(x, TAPS - i, x, TAPS - j, PROBE_SAMPLES - TAPS);
    const [r01, r02, r11, r12, r22] = [r(0, 1), r(0, 2), r(1, 1), r(1, 2), r(2, 2)];
    const determinant = r11 * r22 - r12 * r12;
    if (determinant <= 0) return false;
    this.#tap1 = (r01 * r22 - r02 * r12) / determinant;
    this.#tap2 = (r02 * r11 - r01 * r12) / determinant;
    this.#detailOf(x, this.#detail);
    this.#detailEnergy = energyOf(this.#detail);
    return true;
  }

  fitsAt(microphone: Track, lag: number): boolean {
    const piece = microphone.read(this.#piece, this.#endSample - lag);
    if (!(this.#outlineFit(piece, 0) >= SAME_OUTLINE)) return false;
    return this.#detailFit(this.#detailOf(piece, this.#pieceDetail), 0) >= MIN_DETAIL;
  }

  /** How many samples earlier the microphone picked it up: once for each time that it did. */
  lagsBehind(microphone: Track, maxLag: number): number[] {
    const past = microphone.read(new Float64Array(PROBE_SAMPLES + maxLag), this.#endSample);
    const pastDetail = this.#detailOf(past, new Float64Array(past.length));
    const [samples, detail] = [this.#samples, this.#detail];
    const leastGlance = MIN_GLANCE ** 2 * energyOf(detail, TAPS, GLANCE_SAMPLES);
    const lags: number[] = [];
    let bestFit = 0;
    for (let lag = Math.max(0, this.#endSample - microphone.endSample); lag <= maxLag; lag++) {
      const from = maxLag - lag;
      if (dot(samples, 0, past, from, SIGN_SAMPLES) <= 0) continue;
      const glance = dot(detail, TAPS, pastDetail, from + TAPS, GLANCE_SAMPLES);
      if (glance <= 0) continue;
      if (glance ** 2 < leastGlance * energyOf(pastDetail, from + TAPS, GLANCE_SAMPLES)) continue;
      const isSame = lag - (lags.at(-1) ?? -Infinity) <= SAME_MATCH_SAMPLES;
      const fit = this.#detailFit(pastDetail, from);
      if (!(fit > (isSame ? bestFit : MIN_DETAIL)) || this.#misfit(past, from) > MAX_MISFIT)
        continue;
      lags[isSame ? lags.length - 1 : lags.length] = lag;
      bestFit = fit;
    }
    return lags;
  }

  #outlineFit(sound: Float64Array, from: number): number {
    const product = dot(this.#samples, 0, sound, from, PROBE_SAMPLES);
    return product / Math.sqrt(this.#energy * energyOf(sound, from, PROBE_SAMPLES));
  }

  /** The neighbouring delays count too, since a drifting clock makes fractions of a sample. */
  #misfit(sound: Float64Array, from: number): number {
    const pieces = [from - 1, from, from + 1]
      .filter((at) => at >= 0 && at + PROBE_SAMPLES <= sound.length)
      .map((at) => sound.subarray(at, at + PROBE_SAMPLES));
    return energyOf(residualOf(this.#samples, pieces)) / this.#energy;
  }

  #detailFit(detail: Float64Array, from: number): number {
    const length = PROBE_SAMPLES - TAPS;
    const product = dot(this.#detail, TAPS, detail, from + TAPS, length);
    return product / Math.sqrt(this.#detailEnergy * energyOf(detail, from + TAPS, length));
  }

  #detailOf(x: Float64Array, detail: Float64Array): Float64Array {
    const [tap1, tap2] = [this.#tap1, this.#tap2];
    for (let i = TAPS; i < x.length; i++) {
      detail[i] = (x[i] as number) - tap1 * (x[i - 1] as number) - tap2 * (x[i - 2] as number);
    }
    return detail;
  }
}
