// Sounds to say into a microphone, and measurements of what came out of a loudspeaker.
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";

const PER_MS = 8;

/** A sine as a function of the sample's number. */
export function sine(hz, amplitude = 8000, rateHz = 8000) {
  return (at) => Math.round(amplitude * Math.sin((2 * Math.PI * hz * at) / rateHz));
}

/** Noise that never repeats within `ms`, so that any piece of it tells when it was said. */
export function noise(ms, seed = 1) {
  const random = new SeededRandom(seed, "noise");
  const samples = Int16Array.from({ length: ms * PER_MS }, () => random.below(16001) - 8000);
  return (at) => samples[at] ?? 0;
}

export function between(samples, fromMs, toMs) {
  return samples.subarray(fromMs * PER_MS, toMs * PER_MS);
}

export function isSilent(samples) {
  return samples.every((sample) => sample === 0);
}

/** The amplitude of one frequency, under a Hann window. */
export function amplitudeAt(samples, hz, rateHz = 8000) {
  let real = 0;
  let imaginary = 0;
  samples.forEach((sample, at) => {
    const weighted = sample * (1 - Math.cos((2 * Math.PI * (at + 0.5)) / samples.length));
    real += weighted * Math.cos((2 * Math.PI * hz * at) / rateHz);
    imaginary += weighted * Math.sin((2 * Math.PI * hz * at) / rateHz);
  });
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** The largest step from one sample to the next. A click is a step that no tone present makes. */
export function steepestStep(samples) {
  let steepest = 0;
  for (let at = 1; at < samples.length; at++) {
    steepest = Math.max(steepest, Math.abs(samples[at] - samples[at - 1]));
  }
  return steepest;
}

/** The times of the first sound and of the end of the last, in ms. */
export function extentMs(samples) {
  const first = samples.findIndex((sample) => sample !== 0);
  return [first / PER_MS, (samples.findLastIndex((sample) => sample !== 0) + 1) / PER_MS];
}

/**
 * How long before `atMs` the 10 ms of noise that are heard from then on were said, by normalised
 * cross-correlation. Undefined if they are like nothing said in the last `mostMs`.
 */
export function delayAtMs(said, heard, atMs, mostMs = 600) {
  const length = 10 * PER_MS;
  const at = atMs * PER_MS;
  const piece = between(heard, atMs, atMs + 10);
  const energy = piece.reduce((sum, sample) => sum + sample * sample, 0);
  let best = 0.6;
  let delayMs: number | undefined;
  for (let lag = 0; lag <= Math.min(at, mostMs * PER_MS); lag++) {
    let product = 0;
    let saidEnergy = 0;
    for (let i = 0; i < length; i++) {
      const sample = said[at - lag + i];
      product += sample * piece[i];
      saidEnergy += sample * sample;
    }
    const likeness = product / Math.sqrt(energy * saidEnergy);
    if (likeness > best) [best, delayMs] = [likeness, lag / PER_MS];
  }
  return delayMs;
}

/** The RMS level, where a full-scale square wave is 0. */
export function dbfs(samples) {
  const energy = samples.reduce((sum, sample) => sum + sample * sample, 0);
  return 10 * Math.log10(energy / samples.length / 32768 ** 2);
}

/** A copy at this RMS level. Peaks that do not fit are clipped, as a microphone's would be. */
export function atLevel(samples, levelDbfs) {
  const gain = 10 ** ((levelDbfs - dbfs(samples)) / 20);
  return samples.map((sample) => Math.max(-32768, Math.min(Math.round(sample * gain), 32767)));
}

export function peakOf(samples) {
  return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}
