// Concealment and time-scaling. Both repeat or leave out whole pitch periods, which the ear
// hardly notices. docs/voice.md explains them. Lengths are given at 8 kHz, and `scale` is 2 at 16.
import {
  MAX_PERIOD_SAMPLES as MAX_PERIOD,
  MIN_RING_SAMPLES,
  MISSING,
  PLAYOUT_GAP,
  PLAYOUT_STATE_LENGTH,
} from "../ports/dsp.js";
import { bestPeriod, MATCH_SAMPLES } from "./pitch.js";
import { fits, need, saturate, scaleOf, within } from "./ranges.js";

// The layout of the state. HISTORY is what was last played, and CYCLE the period being repeated.
const GAP = PLAYOUT_GAP;
/** How far real audio has been faded in since the last gap. */
const JOINED = 1;
const PERIOD = 2;
const PHASE = 3;
const LEVEL = 4;
const HISTORY = 8;
const CYCLE = PLAYOUT_STATE_LENGTH - MAX_PERIOD;

/** Two pieces of audio are joined over 4 ms. */
const JOIN_SAMPLES = 32;
const FULL_LEVEL = 16384;
/** Above full, so that the first sixth of a fade is not attenuated. */
const START_LEVEL = 19661;

function crossFade(leaving: number, coming: number, step: number, scale: number): number {
  return saturate((leaving * (JOIN_SAMPLES * scale - step) + coming * step) >> (4 + scale));
}

function remember(
  state: Int16Array,
  played: Int16Array,
  from: number,
  to: number,
  scale: number,
): void {
  const cycle = CYCLE * scale;
  const count = Math.min(to - from, cycle - HISTORY);
  state.copyWithin(HISTORY, HISTORY + count, cycle);
  for (let i = 1; i <= count; i++) state[cycle - i] = played[to - i] as number;
}

function lastPeriod(state: Int16Array, scale: number): number {
  return bestPeriod(state, (CYCLE - MATCH_SAMPLES) * scale, -1, scale);
}

/** Copies the last period, bent at its start so that it follows on from its own last sample. */
function takeCycle(state: Int16Array, scale: number): void {
  const cycle = CYCLE * scale;
  const period = lastPeriod(state, scale);
  const jump = (state[cycle - 1] as number) - (state[cycle - 1 - period] as number);
  for (let i = 0; i < period; i++) {
    const bend = (jump * Math.max(16 * scale - 1 - i, 0)) >> (3 + scale);
    state[cycle + i] = saturate((state[cycle - period + i] as number) + bend);
  }
  state[PERIOD] = period;
  state[PHASE] = 0;
  state[LEVEL] = START_LEVEL;
}

function madeUp(state: Int16Array, decay: number, scale: number): number {
  const phase = state[PHASE] as number;
  const at = within(phase, 0, MAX_PERIOD * scale - 1) ? phase : 0;
  const level = Math.max((state[LEVEL] as number) - decay, 0);
  state[PHASE] = at + 1 < (state[PERIOD] as number) ? at + 1 : 0;
  state[LEVEL] = level;
  return saturate(((state[CYCLE * scale + at] as number) * Math.min(level, FULL_LEVEL)) >> 14);
}

/** Returns the scale. */
function needRing(ring: Int16Array, at: number, rateHz: number): number {
  const scale = scaleOf(rateHz);
  need(ring.length >= MIN_RING_SAMPLES * scale && within(at, 0, ring.length - 1));
  return scale;
}

/** The quick way for nearly every sample: up to the first gap, or the end of the ring. */
function moveUnbroken(ring: Int16Array, at: number, target: Int16Array, count: number): number {
  // V8 would load an import again for each sample.
  const missing = MISSING;
  const most = Math.min(count, ring.length - at);
  let moved = 0;
  for (; moved < most; moved++) {
    const sample = ring[at + moved] as number;
    if (sample === missing) break;
    target[moved] = sample;
    ring[at + moved] = missing;
  }
  return moved;
}

export function playOut(
  state: Int16Array,
  ring: Int16Array,
  at: number,
  target: Int16Array,
  count: number,
  fadeSamples: number,
  rateHz = 8000,
): number {
  const scale = needRing(ring, at, rateHz);
  const join = JOIN_SAMPLES * scale;
  need(state.length >= PLAYOUT_STATE_LENGTH * scale && fits(target.length, 0, count));
  need(within(fadeSamples, 1, 4096));
  const decay = ((START_LEVEL + fadeSamples - 1) / fadeSamples) | 0;
  let gap = state[GAP] as number;
  let joined = Math.max(state[JOINED] as number, 0);
  let missing = 0;
  let remembered = 0;
  const moved = joined < join ? 0 : moveUnbroken(ring, at, target, count);
  if (moved > 0) gap = 0;
  let next = (at + moved) % ring.length;
  for (let i = moved; i < count; i++) {
    let sample = ring[next] as number;
    ring[next] = MISSING;
    if (++next === ring.length) next = 0;
    if (sample === MISSING) {
      if (gap === 0) {
        remember(state, target, remembered, i, scale);
        remembered = i;
        takeCycle(state, scale);
      }
      if (gap < 32767) gap++;
      missing++;
      joined = 0;
      sample = madeUp(state, decay, scale);
    } else {
      gap = 0;
      if (joined < join) sample = crossFade(madeUp(state, decay, scale), sample, ++joined, scale);
    }
    target[i] = sample;
  }
  remember(state, target, remembered, count, scale);
  state[GAP] = gap;
  state[JOINED] = joined;
  return missing;
}

export function shorten(ring: Int16Array, at: number, rateHz = 8000): number {
  const scale = needRing(ring, at, rateHz);
  const ahead = new Int16Array((MAX_PERIOD + MATCH_SAMPLES) * scale);
  let count = 0;
  while (count < ahead.length && ring[(at + count) % ring.length] !== MISSING) {
    ahead[count] = ring[(at + count) % ring.length] as number;
    count++;
  }
  if (count < ahead.length) return 0;
  const period = bestPeriod(ahead, 0, 1, scale);
  for (let i = 0; i < period; i++) ring[(at + i) % ring.length] = MISSING;
  for (let i = 0; i < JOIN_SAMPLES * scale; i++) {
    const joined = crossFade(ahead[i] as number, ahead[period + i] as number, i, scale);
    ring[(at + period + i) % ring.length] = joined;
  }
  return period;
}

export function lengthen(state: Int16Array, ring: Int16Array, at: number, rateHz = 8000): number {
  const scale = needRing(ring, at, rateHz);
  const join = JOIN_SAMPLES * scale;
  need(state.length >= PLAYOUT_STATE_LENGTH * scale);
  if ((state[JOINED] as number) < join) return 0;
  for (let i = -MAX_PERIOD * scale; i < join; i++) {
    // There must be room behind, and audio ahead.
    if ((ring[(at + i + ring.length) % ring.length] === MISSING) !== i < 0) return 0;
  }
  const period = lastPeriod(state, scale);
  for (let i = 0; i < period; i++) {
    const again = saturate(state[CYCLE * scale - period + i] as number);
    ring[(at - period + i + ring.length) % ring.length] =
      i < join ? crossFade(ring[(at + i) % ring.length] as number, again, i, scale) : again;
  }
  return period;
}
