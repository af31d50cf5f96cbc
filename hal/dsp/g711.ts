// G.711 companding. A code is a sign, a 3-bit segment and a 4-bit step within the segment.
import type { Law } from "../ports/dsp.js";
import { fits, need } from "./ranges.js";

const PCMU = 0;
const PCMA = 8;

/** Negates `size` if bit 7 of `code` is set. A branch here is mispredicted at each zero crossing. */
function signed(size: number, code: number): number {
  const sign = (code << 24) >> 31;
  return (size ^ sign) - sign;
}

function toPcmu(sample: number): number {
  const value = sample >> 2;
  const biased = Math.min((value < 0 ? -value : value) + 33, 0x1fff);
  const segment = 26 - Math.clz32(biased);
  return ((segment << 4) | ((biased >> (segment + 1)) & 15)) ^ (value < 0 ? 0x7f : 0xff);
}

function fromPcmu(byte: number): number {
  const code = ~byte;
  const size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return signed(size, code);
}

function toPcma(sample: number): number {
  const size = (sample < 0 ? ~sample : sample) >> 4;
  const segment = 28 - Math.clz32(size | 8);
  const code = segment === 0 ? size : (segment << 4) | ((size >> (segment - 1)) & 15);
  return code ^ (sample < 0 ? 0x55 : 0xd5);
}

function fromPcma(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  const size = segment === 0 ? step : (step + 256) << (segment - 1);
  return signed(size, ~code);
}

export function encode(
  law: Law,
  samples: Int16Array,
  from: number,
  bytes: Uint8Array,
  to: number,
  count: number,
): void {
  need(law === PCMU || law === PCMA);
  need(fits(samples.length, from, count) && fits(bytes.length, to, count));
  for (let i = 0; i < count; i++) {
    const sample = samples[from + i] as number;
    bytes[to + i] = law === PCMU ? toPcmu(sample) : toPcma(sample);
  }
}

export function decode(
  law: Law,
  bytes: Uint8Array,
  from: number,
  samples: Int16Array,
  to: number,
  count: number,
): void {
  need(law === PCMU || law === PCMA);
  need(fits(bytes.length, from, count) && fits(samples.length, to, count));
  for (let i = 0; i < count; i++) {
    const byte = bytes[from + i] as number;
    samples[to + i] = law === PCMU ? fromPcmu(byte) : fromPcma(byte);
  }
}
