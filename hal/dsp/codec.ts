// The codecs behind the DSP port, each to and from either sample rate.
import { CODER_IS_WIDE, CODER_LEAST, CODER_STATE_LENGTH, type PayloadType } from "../ports/dsp.js";
import { fromPcma, fromPcmu, toPcma, toPcmu } from "./g711.js";
import { fromG722, G722_LENGTH, toG722 } from "./g722.js";
import { narrow, widen } from "./half-band.js";
import { fits, need, within } from "./ranges.js";

const PCMU = 0;
const PCMA = 8;
const G722 = 9;

// The layout of the state. PAIR holds two samples at 16 kHz on their way from one step to the next.
const PAIR = CODER_LEAST + 1;
const CODEC = PAIR + 2;
const RATE_LINE = CODEC + G722_LENGTH;

function samplesPerByte(type: PayloadType, state: Int16Array | undefined): number {
  need(type === PCMU || type === PCMA || (type === G722 && state !== undefined));
  need(state === undefined || state.length >= CODER_STATE_LENGTH);
  return state?.[CODER_IS_WIDE] ? 2 : 1;
}

export function encode(
  type: PayloadType,
  samples: Int16Array,
  from: number,
  bytes: Uint8Array,
  to: number,
  count: number,
  state?: Int16Array,
): void {
  const each = samplesPerByte(type, state);
  need(fits(samples.length, from, count * each) && fits(bytes.length, to, count));
  const coder = state as Int16Array;
  for (let i = 0; i < count; i++) {
    let first = samples[from + i * each] as number;
    let second = samples[from + i * each + each - 1] as number;
    if (type !== G722) {
      if (each === 2) first = narrow(coder, RATE_LINE, first, second);
      bytes[to + i] = type === PCMU ? toPcmu(first) : toPcma(first);
      continue;
    }
    if (each === 1) {
      widen(coder, RATE_LINE, first, PAIR);
      first = coder[PAIR] as number;
      second = coder[PAIR + 1] as number;
    }
    bytes[to + i] = toG722(coder, CODEC, first, second);
  }
}

export function decode(
  type: PayloadType,
  bytes: Uint8Array,
  from: number,
  samples: Int16Array,
  to: number,
  count: number,
  state?: Int16Array,
): void {
  const each = samplesPerByte(type, state);
  const { length } = samples;
  need(fits(bytes.length, from, count) && within(to, 0, length - 1) && count * each <= length);
  const coder = state as Int16Array;
  const least = state?.[CODER_LEAST] as number;
  let at = to;
  for (let i = 0; i < count; i++) {
    const byte = bytes[from + i] as number;
    let last: number;
    if (type === G722) {
      fromG722(coder, CODEC, byte, PAIR);
      last = coder[PAIR + 1] as number;
      last =
        each === 2 ? Math.max(last, least) : narrow(coder, RATE_LINE, coder[PAIR] as number, last);
    } else {
      last = type === PCMU ? fromPcmu(byte) : fromPcma(byte);
      if (each === 2) {
        widen(coder, RATE_LINE, last, PAIR);
        last = coder[PAIR + 1] as number;
      }
    }
    if (each === 2) {
      samples[at] = Math.max(coder[PAIR] as number, least);
      if (++at === length) at = 0;
    }
    samples[at] = last;
    if (++at === length) at = 0;
  }
}
