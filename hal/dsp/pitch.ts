import { MAX_PERIOD_SAMPLES } from "../ports/dsp.js";

/** A voice above 200 Hz is matched at a multiple of its period. */
const MIN_PERIOD_SAMPLES = 40;
export const MATCH_SAMPLES = 80;

function mismatch(
  line: Int16Array,
  at: number,
  offset: number,
  stride: number,
  scale: number,
): number {
  let sum = 0;
  for (let i = at; i < at + MATCH_SAMPLES * scale; i += stride) {
    sum += Math.abs((line[i] as number) - (line[i + offset] as number));
  }
  return sum;
}

function search(
  line: Int16Array,
  at: number,
  direction: number,
  least: number,
  most: number,
  stride: number,
  scale: number,
): number {
  let best = most;
  let bestSum = 0x7fffffff;
  // The longest wins a tie, so that silence is crossed in the fewest steps.
  for (let period = most; period >= least; period -= stride) {
    const sum = mismatch(line, at, direction * period, stride, scale);
    if (sum < bestSum) {
      best = period;
      bestSum = sum;
    }
  }
  return best;
}

/**
 * How far away, forwards (1) or backwards (-1), the samples at `at` recur most nearly. It looks at
 * every other period and sample of 8 kHz first, and then closely around the best.
 */
export function bestPeriod(line: Int16Array, at: number, direction: number, scale: number): number {
  const least = (MIN_PERIOD_SAMPLES + 1) * scale;
  const near = search(
    line,
    at,
    direction,
    least,
    (MAX_PERIOD_SAMPLES - 1) * scale,
    2 * scale,
    scale,
  );
  return search(line, at, direction, near - scale, near + scale, 1, scale);
}
