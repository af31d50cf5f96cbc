// The twin refuses what the C refuses, so that a slip shows on the desktop first.

export function need(holds: boolean): void {
  if (!holds) throw new RangeError("DSP argument out of range");
}

export function within(value: number, least: number, most: number): boolean {
  return value >= least && value <= most;
}

/** Whether `count` items from `at` lie inside an array of `length`. */
export function fits(length: number, at: number, count: number): boolean {
  return at >= 0 && count >= 0 && at + count <= length;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/** How many samples at this rate there are to one at 8 kHz. */
export function scaleOf(rateHz: number): number {
  need(rateHz === 8000 || rateHz === 16000);
  return rateHz === 8000 ? 1 : 2;
}

/** Stops at -32,767, so that no result is taken for `MISSING`. */
export function saturate(value: number): number {
  return clamp(value, -32767, 32767);
}
