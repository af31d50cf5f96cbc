// Between 8 and 16 kHz, through a half-band filter of 47 taps: a sinc under a Kaiser window with
// beta 5.6. It is flat to 3,400 Hz, and 63 dB down from 4,600.
import { pushPair } from "./delay-line.js";
import { saturate } from "./ranges.js";

/** From the middle outwards. The taps between these are zero, and each side sums to 8,192. */
const TAPS: readonly number[] = Object.freeze([
  10388, -3343, 1868, -1196, 802, -542, 361, -232, 143, -81, 41, -17,
]);

function around(state: Int16Array, middle: number): number {
  let sum = 0;
  for (let i = 0; i < 12; i++) {
    const pair = (state[middle - 1 - 2 * i] as number) + (state[middle + 1 + 2 * i] as number);
    sum += pair * (TAPS[i] as number);
  }
  return sum;
}

/** Two samples at 16 kHz give one at 8. */
export function narrow(state: Int16Array, line: number, first: number, second: number): number {
  const middle = pushPair(state, line, first, second) + 24;
  return saturate(((state[middle] as number) * 16384 + around(state, middle) + 16384) >> 15);
}

/** One sample at 8 kHz gives two at 16, which are left at `pair` in the state. */
export function widen(state: Int16Array, line: number, sample: number, pair: number): void {
  const middle = pushPair(state, line, sample, 0) + 23;
  state[pair] = saturate(state[middle - 1] as number);
  state[pair + 1] = saturate((around(state, middle) + 8192) >> 14);
}
