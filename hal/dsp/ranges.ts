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

/** Stops at -32,767, so that no result is taken for `MISSING`. */
export function saturate(value: number): number {
  return Math.max(-32767, Math.min(value, 32767));
}
