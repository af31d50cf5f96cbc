// Between 8 and 48 kHz, through one low-pass filter of 96 taps: a sinc cut off at 3,850 Hz under a
// Kaiser window with beta 5.2. It is stored as six branches, each of which sums to 16,384.
import { DRIVER_RATE_FACTOR as FACTOR, RESAMPLER_STATE_LENGTH } from "../ports/dsp.js";
import { fits, need, saturate, within } from "./ranges.js";

const BRANCH_TAPS = 16;
// biome-ignore format: one branch to a row
const TAPS: readonly number[] = Object.freeze([
  -19, 69, -157, 293, -481, 733, -1109, 1992, 15591, -616, 35, 119, -143, 116, -74, 35,
  -27, 92, -217, 426, -754, 1271, -2223, 5221, 14280, -2344, 951, -418, 167, -52, 7, 4,
  -28, 94, -229, 468, -870, 1564, -2990, 8667, 11845, -3107, 1477, -763, 382, -174, 66, -18,
  -18, 66, -174, 382, -763, 1477, -3107, 11845, 8667, -2990, 1564, -870, 468, -229, 94, -28,
  4, 7, -52, 167, -418, 951, -2344, 14280, 5221, -2223, 1271, -754, 426, -217, 92, -27,
  35, -74, 116, -143, 119, 35, -616, 15591, 1992, -1109, 733, -481, 293, -157, 69, -19,
]);

// The layout of the state. Each of the lines holds its samples twice, newest first, so that the
// last 16 always lie side by side.
const HEAD = 0;
const PHASE = 1;
const LINES = 2;

function push(state: Int16Array, line: number, head: number, sample: number): void {
  const at = LINES + line * 2 * BRANCH_TAPS + head;
  state[at] = sample;
  state[at + BRANCH_TAPS] = sample;
}

function filter(state: Int16Array, line: number, head: number, branch: number): number {
  const at = LINES + line * 2 * BRANCH_TAPS + head;
  let sum = 0;
  for (let i = 0; i < BRANCH_TAPS; i++) {
    sum += (state[at + i] as number) * (TAPS[branch * BRANCH_TAPS + i] as number);
  }
  return sum;
}

export function downsample(
  state: Int16Array,
  source: Int16Array,
  from: number,
  frames: number,
  channels: number,
  target: Int16Array,
  to: number,
): number {
  need(state.length >= RESAMPLER_STATE_LENGTH && within(channels, 1, 2) && frames >= 0);
  need(fits(source.length, from, frames === 0 ? 0 : (frames - 1) * channels + 1));
  need(fits(target.length, to, Math.ceil(frames / FACTOR)));
  let head = (state[HEAD] as number) & (BRANCH_TAPS - 1);
  let phase = within(state[PHASE] as number, 0, FACTOR - 1) ? (state[PHASE] as number) : 0;
  let count = 0;
  for (let i = 0; i < frames; i++) {
    push(state, FACTOR - 1 - phase, head, source[from + i * channels] as number);
    if (++phase < FACTOR) continue;
    let sum = 0;
    for (let branch = 0; branch < FACTOR; branch++) sum += filter(state, branch, head, branch) >> 3;
    target[to + count++] = saturate((((sum / FACTOR) | 0) + 1024) >> 11);
    head = (head - 1) & (BRANCH_TAPS - 1);
    phase = 0;
  }
  state[HEAD] = head;
  state[PHASE] = phase;
  return count;
}

export function upsample(
  state: Int16Array,
  source: Int16Array,
  from: number,
  count: number,
  channels: number,
  target: Int16Array,
  to: number,
): void {
  need(state.length >= RESAMPLER_STATE_LENGTH && within(channels, 1, 2));
  need(fits(source.length, from, count) && fits(target.length, to, count * FACTOR * channels));
  let head = (state[HEAD] as number) & (BRANCH_TAPS - 1);
  let next = to;
  for (let i = 0; i < count; i++) {
    head = (head - 1) & (BRANCH_TAPS - 1);
    push(state, 0, head, source[from + i] as number);
    for (let branch = 0; branch < FACTOR; branch++) {
      const sample = saturate((filter(state, 0, head, branch) + 8192) >> 14);
      target[next++] = sample;
      if (channels === 2) target[next++] = sample;
    }
  }
  state[HEAD] = head;
}
