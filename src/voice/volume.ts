import { UNITY_GAIN } from "../../hal/ports/dsp.js";

export const MAX_VOLUME = 10;
/** Voice is played at the level at which it was sent. */
export const DEFAULT_VOLUME = 7;

/** Level 0 is silent, and each level above 1 adds 3 dB. */
export function volumeGain(level: number): number {
  if (!(level >= 1)) return 0;
  const steps = Math.min(Math.floor(level), MAX_VOLUME) - DEFAULT_VOLUME;
  const base = steps & 1 ? Math.round(UNITY_GAIN * Math.SQRT2) : UNITY_GAIN;
  const doublings = steps >> 1;
  return doublings < 0 ? base >> -doublings : base << doublings;
}
