// G.722 at 64 kbit/s. A mirror filter splits two samples at 16 kHz into one of each sub-band, and
// their code is 2 bits for the higher band above 6 for the lower. The tables are the standard's.
import { LINE_LENGTH, pushPair } from "./delay-line.js";
import {
  adaptStep,
  BAND_LENGTH,
  ESTIMATE,
  MAX_HIGH_LOG_STEP,
  MAX_LOW_LOG_STEP,
  predict,
  stepOf,
} from "./g722-band.js";
import { clamp } from "./ranges.js";

// The layout of the state, from where it starts.
const LOW = 0;
const HIGH = BAND_LENGTH;
const LINE = 2 * BAND_LENGTH;
export const G722_LENGTH = LINE + LINE_LENGTH;

/** Every other tap of the mirror filter. The rest are the same backwards. */
const MIRROR: readonly number[] = Object.freeze([
  3, -11, 12, 32, -210, 951, 3876, -805, 362, -156, 53, -11,
]);
/** Where each of the lower band's 30 intervals ends, in 4,096ths of the step. */
const LOW_BOUNDS: readonly number[] = Object.freeze([
  35, 72, 110, 150, 190, 233, 276, 323, 370, 422, 473, 530, 587, 650, 714, 786, 858, 940, 1023,
  1121, 1219, 1339, 1458, 1612, 1765, 1980, 2195, 2557, 2919,
]);
/** What each interval stands for, in 32,768ths of the step. */
const LOW_SIZES: readonly number[] = Object.freeze([
  136, 432, 728, 1040, 1360, 1688, 2032, 2400, 2776, 3168, 3576, 4008, 4464, 4944, 5456, 6000, 6576,
  7192, 7856, 8576, 9360, 10232, 11192, 12280, 13512, 14984, 16704, 19008, 21904, 24808,
]);
/** The lower band adapts by the top four bits of its code alone. */
const COARSE_VALUES: readonly number[] = Object.freeze([
  0, -20456, -12896, -8968, -6288, -4240, -2584, -1200, 20456, 12896, 8968, 6288, 4240, 2584, 1200,
  0,
]);
const COARSE_STEP_CHANGES: readonly number[] = Object.freeze([
  -60, 3042, 1198, 538, 334, 172, 58, -30, 3042, 1198, 538, 334, 172, 58, -30, -60,
]);
const HIGH_BOUND = 564;
const HIGH_VALUES: readonly number[] = Object.freeze([-7408, -1616, 7408, 1616]);

/** One half of the mirror filter over a line's latest 24 samples: the even (0) or the odd (1). */
function mirror(state: Int16Array, run: number, odd: number): number {
  let sum = 0;
  for (let i = 0; i < 12; i++) {
    sum += (state[run + 24 + 2 * i + odd] as number) * (MIRROR[odd ? 11 - i : i] as number);
  }
  return sum;
}

function lowCode(error: number, step: number): number {
  const size = error < 0 ? ~error : error;
  let interval = 0;
  while (interval < 29 && size >= ((LOW_BOUNDS[interval] as number) * step) >> 12) interval++;
  if (error >= 0) return 61 - interval;
  return (interval < 2 ? 63 : 33) - interval;
}

/** The four lowest codes are never sent, and count as the least negative value. */
function lowValue(code: number): number {
  if (code >= 32 && code < 62) return LOW_SIZES[61 - code] as number;
  return -(LOW_SIZES[code < 4 ? 0 : (code < 32 ? 33 : 63) - code] as number);
}

function highCode(error: number, step: number): number {
  const isSmall = (error < 0 ? ~error : error) < (HIGH_BOUND * step) >> 12;
  return (error < 0 ? 0 : 2) + (isSmall ? 1 : 0);
}

function adapt(state: Int16Array, at: number, code: number, low: number, high: number): void {
  const coarse = (code >> 2) & 15;
  predict(state, at + LOW, (low * (COARSE_VALUES[coarse] as number)) >> 15);
  adaptStep(state, at + LOW, COARSE_STEP_CHANGES[coarse] as number, MAX_LOW_LOG_STEP);
  predict(state, at + HIGH, (high * (HIGH_VALUES[code >> 6] as number)) >> 15);
  adaptStep(state, at + HIGH, code & 64 ? -214 : 798, MAX_HIGH_LOG_STEP);
}

export function toG722(state: Int16Array, at: number, first: number, second: number): number {
  const run = pushPair(state, at + LINE, first, second);
  const even = mirror(state, run, 0);
  const odd = mirror(state, run, 1);
  const lowStep = stepOf(state, at + LOW, MAX_LOW_LOG_STEP);
  const highStep = stepOf(state, at + HIGH, MAX_HIGH_LOG_STEP);
  const low = lowCode(((odd + even) >> 14) - (state[at + LOW + ESTIMATE] as number), lowStep);
  const high = highCode(((odd - even) >> 14) - (state[at + HIGH + ESTIMATE] as number), highStep);
  const code = (high << 6) | low;
  adapt(state, at, code, lowStep, highStep);
  return code;
}

function rebuild(estimate: number, step: number, value: number): number {
  return clamp(estimate + ((step * value) >> 15), -16384, 16383);
}

/** Leaves the code's two samples at `pair` in the state. */
export function fromG722(state: Int16Array, at: number, code: number, pair: number): void {
  const lowStep = stepOf(state, at + LOW, MAX_LOW_LOG_STEP);
  const highStep = stepOf(state, at + HIGH, MAX_HIGH_LOG_STEP);
  const low = rebuild(state[at + LOW + ESTIMATE] as number, lowStep, lowValue(code & 63));
  const highValue = HIGH_VALUES[code >> 6] as number;
  const high = rebuild(state[at + HIGH + ESTIMATE] as number, highStep, highValue);
  adapt(state, at, code, lowStep, highStep);
  const run = pushPair(state, at + LINE, low + high, low - high);
  state[pair] = clamp(mirror(state, run, 1) >> 11, -32768, 32767);
  state[pair + 1] = clamp(mirror(state, run, 0) >> 11, -32768, 32767);
}
