import { MAX_GAIN } from "../ports/dsp.js";
import { fits, need, saturate, within } from "./ranges.js";

const MAX_TONE_HZ = 3999;

export function mix(
  source: Int16Array,
  from: number,
  target: Int16Array,
  to: number,
  count: number,
  startGain: number,
  endGain: number,
): void {
  need(fits(source.length, from, count) && fits(target.length, to, count));
  need(within(startGain, -MAX_GAIN, MAX_GAIN) && within(endGain, -MAX_GAIN, MAX_GAIN));
  if (count === 0) return;
  // The gain moves with eight more bits than it is applied with.
  const step = (((endGain - startGain) * 256) / count) | 0;
  let gain = startGain * 256;
  for (let i = 0; i < count; i++) {
    const scaled = (Math.imul(source[from + i] as number, gain >> 8) + 2048) >> 12;
    target[to + i] = saturate((target[to + i] as number) + scaled);
    gain += step;
  }
}

/** A full-scale sine of a phase from 0 to 65,535, by a polynomial of the fifth degree. */
function sine(phase: number): number {
  const half = phase & 0x7fff;
  const x = half > 0x4000 ? 0x8000 - half : half;
  const square = (x * x) >> 14;
  const size = (x * (51456 - ((square * (21047 - ((square * 2355) >> 14))) >> 14))) >> 14;
  return phase & 0x8000 ? 0 - size : size;
}

export function tone(
  target: Int16Array,
  to: number,
  count: number,
  hz: number,
  position: number,
  length: number,
  rateHz: number,
): void {
  need(fits(target.length, to, count) && within(hz, 0, MAX_TONE_HZ));
  need(within(length, 0, 32767) && fits(length, position, count));
  need(rateHz === 8000 || rateHz === 16000);
  // A note swells and dies over 4 ms.
  const edgeBits = rateHz === 8000 ? 5 : 6;
  for (let i = 0; i < count; i++) {
    const n = position + i;
    const phase = ((((n * hz) % rateHz) << 16) / rateHz) | 0;
    const edge = Math.min(n, length - n, 1 << edgeBits);
    target[to + i] = saturate((sine(phase) * edge) >> edgeBits);
  }
}
