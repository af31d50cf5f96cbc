// G.711 companding. A code is a sign, a 3-bit segment and a 4-bit step within the segment.

/** Negates `size` if bit 7 of `code` is set. A branch here is mispredicted at each zero crossing. */
function signed(size: number, code: number): number {
  const sign = (code << 24) >> 31;
  return (size ^ sign) - sign;
}

export function toPcmu(sample: number): number {
  const value = sample >> 2;
  const biased = Math.min((value < 0 ? -value : value) + 33, 0x1fff);
  const segment = 26 - Math.clz32(biased);
  return ((segment << 4) | ((biased >> (segment + 1)) & 15)) ^ (value < 0 ? 0x7f : 0xff);
}

export function fromPcmu(byte: number): number {
  const code = ~byte;
  const size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return signed(size, code);
}

export function toPcma(sample: number): number {
  const size = (sample < 0 ? ~sample : sample) >> 4;
  const segment = 28 - Math.clz32(size | 8);
  const code = segment === 0 ? size : (segment << 4) | ((size >> (segment - 1)) & 15);
  return code ^ (sample < 0 ? 0x55 : 0xd5);
}

export function fromPcma(byte: number): number {
  const code = byte ^ 0x55;
  const segment = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  const size = segment === 0 ? step : (step + 256) << (segment - 1);
  return signed(size, ~code);
}
