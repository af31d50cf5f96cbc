// Concealment and time-scaling. Both repeat or leave out whole pitch periods, which the ear
// hardly notices. docs/voice.md explains them.
import {
  MAX_PERIOD_SAMPLES as MAX_PERIOD,
  MIN_RING_SAMPLES,
  MISSING,
  PLAYOUT_GAP,
  PLAYOUT_STATE_LENGTH,
} from "../ports/dsp.js";
import { bestPeriod, MATCH_SAMPLES } from "./pitch.js";
import { fits, need, saturate, within } from "./ranges.js";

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

function crossFade(leaving: number, coming: number, step: number): number {
  return saturate((leaving * (JOIN_SAMPLES - step) + coming * step) >> 5);
}

function remember(state: Int16Array, played: Int16Array, from: number, to: number): void {
  const count = Math.min(to - from, CYCLE - HISTORY);
  state.copyWithin(HISTORY, HISTORY + count, CYCLE);
  for (let i = 1; i <= count; i++) state[CYCLE - i] = played[to - i] as number;
}

/** Copies the last period, bent at its start so that it follows on from its own last sample. */
function takeCycle(state: Int16Array): void {
  const period = bestPeriod(state, CYCLE - MATCH_SAMPLES, -1);
  const jump = (state[CYCLE - 1] as number) - (state[CYCLE - 1 - period] as number);
  for (let i = 0; i < period; i++) {
    const bend = i < 16 ? (jump * (15 - i)) >> 4 : 0;
    state[CYCLE + i] = saturate((state[CYCLE - period + i] as number) + bend);
  }
  state[PERIOD] = period;
  state[PHASE] = 0;
  state[LEVEL] = START_LEVEL;
}

function madeUp(state: Int16Array, decay: number): number {
  const phase = state[PHASE] as number;
  const at = within(phase, 0, MAX_PERIOD - 1) ? phase : 0;
  const level = Math.max((state[LEVEL] as number) - decay, 0);
  state[PHASE] = at + 1 < (state[PERIOD] as number) ? at + 1 : 0;
  state[LEVEL] = level;
  return saturate(((state[CYCLE + at] as number) * Math.min(level, FULL_LEVEL)) >> 14);
}

function needRing(ring: Int16Array, at: number): void {
  need(ring.length >= MIN_RING_SAMPLES && within(at, 0, ring.length - 1));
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
): number {
  needRing(ring, at);
  need(state.length >= PLAYOUT_STATE_LENGTH && fits(target.length, 0, count));
  need(within(fadeSamples, 1, 4096));
  const decay = ((START_LEVEL + fadeSamples - 1) / fadeSamples) | 0;
  let gap = state[GAP] as number;
  let joined = Math.max(state[JOINED] as number, 0);
  let missing = 0;
  let remembered = 0;
  const moved = joined < JOIN_SAMPLES ? 0 : moveUnbroken(ring, at, target, count);
  if (moved > 0) gap = 0;
  let next = (at + moved) % ring.length;
  for (let i = moved; i < count; i++) {
    let sample = ring[next] as number;
    ring[next] = MISSING;
    if (++next === ring.length) next = 0;
    if (sample === MISSING) {
      if (gap === 0) {
        remember(state, target, remembered, i);
        remembered = i;
        takeCycle(state);
      }
      if (gap < 32767) gap++;
      missing++;
      joined = 0;
      sample = madeUp(state, decay);
    } else {
      gap = 0;
      if (joined < JOIN_SAMPLES) sample = crossFade(madeUp(state, decay), sample, ++joined);
    }
    target[i] = sample;
  }
  remember(state, target, remembered, count);
  state[GAP] = gap;
  state[JOINED] = joined;
  return missing;
}

export function shorten(ring: Int16Array, at: number): number {
  needRing(ring, at);
  const ahead = new Int16Array(MAX_PERIOD + MATCH_SAMPLES);
  let count = 0;
  while (count < ahead.length && ring[(at + count) % ring.length] !== MISSING) {
    ahead[count] = ring[(at + count) % ring.length] as number;
    count++;
  }
  if (count < ahead.length) return 0;
  const period = bestPeriod(ahead, 0, 1);
  for (let i = 0; i < period; i++) ring[(at + i) % ring.length] = MISSING;
  for (let i = 0; i < JOIN_SAMPLES; i++) {
    const joined = crossFade(ahead[i] as number, ahead[period + i] as number, i);
    ring[(at + period + i) % ring.length] = joined;
  }
  return period;
}

export function lengthen(state: Int16Array, ring: Int16Array, at: number): number {
  needRing(ring, at);
  need(state.length >= PLAYOUT_STATE_LENGTH);
  if ((state[JOINED] as number) < JOIN_SAMPLES) return 0;
  for (let i = -MAX_PERIOD; i < JOIN_SAMPLES; i++) {
    // There must be room behind, and audio ahead.
    if ((ring[(at + i + ring.length) % ring.length] === MISSING) !== i < 0) return 0;
  }
  const period = bestPeriod(state, CYCLE - MATCH_SAMPLES, -1);
  for (let i = 0; i < period; i++) {
    const again = saturate(state[CYCLE - period + i] as number);
    ring[(at - period + i + ring.length) % ring.length] =
      i < JOIN_SAMPLES ? crossFade(ring[(at + i) % ring.length] as number, again, i) : again;
  }
  return period;
}
