// Tracks as they would be after a filter. Each works only when it is read.
import type { Track } from "./track.js";

/** A half-band filter under a Hann window. Its delay is the same for every track. */
const HALF_BAND = Float64Array.from({ length: 23 }, (_, tap) => {
  const x = (Math.PI * (tap - 11)) / 2;
  return ((x === 0 ? 1 : Math.sin(x) / x) * Math.cos(x / 12) ** 2) / 2;
});
/** Long enough for the high-pass filter to forget how it began. */
const SETTLE_MS = 20;

/** At 8 kHz, with the band that every path carries. */
export function narrowed(track: Track): Track {
  if (track.samplesPerMs === 8) return track;
  return {
    user: track.user,
    samplesPerMs: 8,
    startSample: Math.ceil(track.startSample / 2),
    endSample: Math.floor(track.endSample / 2),
    read(samples, endSample) {
      const wide = new Float64Array(2 * samples.length + HALF_BAND.length - 2);
      track.read(wide, 2 * endSample);
      for (let i = 0; i < samples.length; i++) {
        let sum = (wide[2 * i + 11] as number) / 2;
        for (let tap = 0; tap < HALF_BAND.length; tap += 2) {
          sum += (wide[2 * i + tap] as number) * (HALF_BAND[tap] as number);
        }
        samples[i] = sum;
      }
      return samples;
    },
  };
}

/** With the high-pass filter of `level: auto`, which turns the phase of a voice's low notes. */
export function highPassed(track: Track): Track {
  const { user, samplesPerMs, startSample, endSample } = track;
  return {
    ...{ user, samplesPerMs, startSample, endSample },
    read(samples, end) {
      const settle = SETTLE_MS * samplesPerMs;
      const raw = track.read(new Float64Array(settle + samples.length), end);
      let [low, band] = [0, 0];
      for (let i = 0; i < raw.length; i++) {
        low += band / samplesPerMs;
        const high = (raw[i] as number) - low - 1.25 * band;
        band += high / samplesPerMs;
        if (i >= settle) samples[i - settle] = Math.round(high);
      }
      return samples;
    },
  };
}
