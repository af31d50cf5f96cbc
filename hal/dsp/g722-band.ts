// One sub-band of G.722: its adaptive step and its predictor, with two poles and six zeros. The
// encoder and the decoder run the same one, and so stay in step.
import { clamp } from "./ranges.js";

// The layout of a band, from where it starts in the state. All zeros is the reset state.
/** The estimate of the next sample. */
export const ESTIMATE = 0;
const ZEROS_ESTIMATE = 1;
const LOG_STEP = 2;
/** Twice the last sample as it was rebuilt. */
const REBUILT = 3;
/** Bits 0 and 1: whether the last two partly rebuilt samples were negative. */
const SIGNS = 4;
const POLES = 5;
const ZEROS = 7;
/** Twice the last six differences, newest first. */
const DIFFERENCES = 13;
export const BAND_LENGTH = 19;

export const MAX_LOW_LOG_STEP = 18432;
export const MAX_HIGH_LOG_STEP = 22528;

/** 2,048 times two to the power of each 32nd. */
const ANTILOG: readonly number[] = Object.freeze([
  2048, 2093, 2139, 2186, 2233, 2282, 2332, 2383, 2435, 2489, 2543, 2599, 2656, 2714, 2774, 2834,
  2896, 2960, 3025, 3091, 3158, 3228, 3298, 3371, 3444, 3520, 3597, 3676, 3756, 3838, 3922, 4008,
]);

/** The quantiser's step. In either band it is 16,384 at the largest logarithm, `most`. */
export function stepOf(state: Int16Array, band: number, most: number): number {
  const log = clamp(state[band + LOG_STEP] as number, 0, most);
  return (((ANTILOG[(log >> 6) & 31] as number) << 1) >> ((most >> 11) - (log >> 11))) << 2;
}

export function adaptStep(state: Int16Array, band: number, change: number, most: number): void {
  const leaked = ((state[band + LOG_STEP] as number) * 127) >> 7;
  state[band + LOG_STEP] = clamp(leaked + change, 0, most);
}

function toShort(value: number): number {
  return clamp(value, -32768, 32767);
}

function adaptPoles(state: Int16Array, band: number, difference: number): void {
  const sign = (state[band + ZEROS_ESTIMATE] as number) + difference < 0 ? 1 : 0;
  const signs = state[band + SIGNS] as number;
  const likeLast = sign === (signs & 1) ? 1 : -1;
  const likeEarlier = sign === ((signs >> 1) & 1) ? 1 : -1;
  const first = state[band + POLES] as number;
  const leaked = ((state[band + POLES + 1] as number) * 127) >> 7;
  const pull = (-likeLast * clamp(first, -8191, 8191)) >> 5;
  const second = clamp(leaked + pull + 128 * likeEarlier, -12288, 12288);
  const limit = 15360 - second;
  state[band + SIGNS] = ((signs & 1) << 1) | sign;
  state[band + POLES] = clamp(((first * 255) >> 8) + 192 * likeLast, -limit, limit);
  state[band + POLES + 1] = second;
}

/** Returns the zeros' share of the next estimate. */
function adaptZeros(state: Int16Array, band: number, difference: number): number {
  const push = difference === 0 ? 0 : 128;
  let newer = 2 * difference;
  let sum = 0;
  for (let i = 0; i < 6; i++) {
    const older = state[band + DIFFERENCES + i] as number;
    const leaked = ((state[band + ZEROS + i] as number) * 255) >> 8;
    const zero = (older ^ difference) < 0 ? leaked - push : leaked + push;
    state[band + ZEROS + i] = zero;
    state[band + DIFFERENCES + i] = newer;
    sum += (newer * zero) >> 15;
    newer = older;
  }
  return sum;
}

/** Takes the quantised difference between a sample and its estimate, and estimates the next. */
export function predict(state: Int16Array, band: number, difference: number): void {
  adaptPoles(state, band, difference);
  const zeros = adaptZeros(state, band, difference);
  const rebuilt = toShort(2 * ((state[band + ESTIMATE] as number) + difference));
  const poles =
    (((state[band + POLES] as number) * rebuilt) >> 15) +
    (((state[band + POLES + 1] as number) * (state[band + REBUILT] as number)) >> 15);
  state[band + REBUILT] = rebuilt;
  state[band + ZEROS_ESTIMATE] = toShort(zeros);
  state[band + ESTIMATE] = toShort(zeros + poles);
}
