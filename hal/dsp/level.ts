// A high-pass filter, automatic gain and a limiter, a frame at a time. docs/voice.md explains them.
// Levels and gains in dB are counted in 512ths of a doubling of the amplitude.
import { LEVEL_STATE_LENGTH } from "../ports/dsp.js";
import { clamp, need, saturate, scaleOf, within } from "./ranges.js";

// The layout of the state. The filter's two sums take two places each.
const LOW = 0;
const BAND = 2;
/** The level of the background, relative to full scale. */
const BACKGROUND = 4;
/** The gain in dB that suits this talker. */
const WANTED = 5;
/** For how many more frames of speech that gain is trusted, and may only creep up. */
const TRUSTED = 6;
/** For how many more frames a silence is a pause between words. */
const PAUSE = 7;
/** The factor that the last frame ended with, less `UNITY`. */
const FACTOR = 8;

const MAX_FRAME_SAMPLES = 320;
/** The filter's sums have eight more bits than a sample, and room to overshoot. */
const MAX_SUM = 0x3ffffff;
const DB = 85;
/** Speech is this far above the background, which counts as no lower than `LEAST_BACKGROUND`. */
const ABOVE_BACKGROUND = 9 * DB;
const LEAST_BACKGROUND = -63 * DB;
/** The loudest frames are brought to this level, which puts speech as a whole near -22 dBFS. */
const TARGET = -16 * DB;
const NEAR_TARGET = TARGET - 8 * DB;
const LEAST_GAIN = -12 * DB;
const MOST_GAIN = 26 * DB;
const MOST_GAIN_IN_SILENCE = 9 * DB;
/** For each frame: 2.4 dB a second for the background, and 1.2 and 38 for the gain. */
const BACKGROUND_RISE = 4;
const CREEP = 2;
const CLIMB = 64;
const TRUSTED_FRAMES = 50;
const PAUSE_FRAMES = 25;
const UNITY = 1024;
/** -3 dBFS, which leaves a codec room to overshoot. */
const CEILING = 23170 * UNITY;

function readSum(state: Int16Array, at: number): number {
  const sum = (state[at] as number) * 32768 + ((state[at + 1] as number) & 32767);
  return clamp(sum, -MAX_SUM, MAX_SUM);
}

function writeSum(state: Int16Array, at: number, sum: number): void {
  state[at] = sum >> 15;
  state[at + 1] = sum & 32767;
}

/** A state-variable filter of the second order, at 160 Hz. Returns the mean square of its output. */
function highPass(state: Int16Array, samples: Int16Array, count: number, scale: number): number {
  const shift = 2 + scale;
  let low = readSum(state, LOW);
  let band = readSum(state, BAND);
  let energy = 0;
  for (let i = 0; i < count; i++) {
    low += band >> shift;
    const high = (samples[i] as number) * 256 - low - band - (band >> 2);
    band += high >> shift;
    const sample = saturate((high + 128) >> 8);
    samples[i] = sample;
    energy += sample * sample;
  }
  writeSum(state, LOW, low);
  writeSum(state, BAND, band);
  return (energy / count) | 0;
}

/** Relative to full scale, with a straight line from each power of two to the next. */
function levelOf(meanSquare: number): number {
  const zeros = Math.clz32(meanSquare | 1);
  return (1 - zeros) * 256 + (((meanSquare << zeros) >>> 23) & 255);
}

function factorOf(gain: number): number {
  return ((512 + (gain & 511)) << ((gain >> 9) + 3)) >> 2;
}

/** Learns from a frame's level, and returns the gain that the frame should have. */
function gainFor(state: Int16Array, level: number): number {
  const risen = Math.min((state[BACKGROUND] as number) + BACKGROUND_RISE, level);
  const background = Math.max(risen, LEAST_BACKGROUND);
  const isSpeech = level > background + ABOVE_BACKGROUND;
  let gain = state[WANTED] as number;
  let trusted = state[TRUSTED] as number;
  const heard = level + gain;
  if (heard > TARGET) gain -= (heard - TARGET) >> 2;
  else if (isSpeech) gain += trusted > 0 ? CREEP : CLIMB;
  if (heard > NEAR_TARGET) trusted = TRUSTED_FRAMES;
  else if (isSpeech && trusted > 0) trusted--;
  gain = clamp(gain, LEAST_GAIN, MOST_GAIN);
  const pause = isSpeech ? PAUSE_FRAMES : Math.max((state[PAUSE] as number) - 1, 0);
  state[BACKGROUND] = background;
  state[WANTED] = gain;
  state[TRUSTED] = trusted;
  state[PAUSE] = pause;
  return pause > 0 ? gain : Math.min(gain, MOST_GAIN_IN_SILENCE);
}

/** Moves evenly to a new factor, and is there by the first sample that the old one would clip. */
function amplify(state: Int16Array, samples: Int16Array, count: number, wanted: number): void {
  const from = clamp((state[FACTOR] as number) + UNITY, 1, 32767);
  let peak = 1;
  let ramp = count;
  for (let i = count - 1; i >= 0; i--) {
    const size = Math.abs(samples[i] as number);
    if (size > peak) peak = size;
    if (size * from > CEILING) ramp = i;
  }
  const to = Math.min(clamp(wanted, from - (from >> 3), 4 * from), (CEILING / peak) | 0);
  const step = (((to - from) * 256) / (ramp + 1)) | 0;
  for (let i = 0; i < count; i++) {
    const factor = i < ramp ? from + ((step * (i + 1)) >> 8) : to;
    samples[i] = ((samples[i] as number) * factor + UNITY / 2) >> 10;
  }
  state[FACTOR] = to - UNITY;
}

export function level(state: Int16Array, frame: Int16Array, count: number, rateHz: number): void {
  const scale = scaleOf(rateHz);
  need(state.length >= LEVEL_STATE_LENGTH);
  need(within(count, 1, MAX_FRAME_SAMPLES) && count <= frame.length);
  const gain = gainFor(state, levelOf(highPass(state, frame, count, scale)));
  amplify(state, frame, count, factorOf(gain));
}
