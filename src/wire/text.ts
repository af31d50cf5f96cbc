// XS has no TextEncoder or TextDecoder of its own, so UTF-8 is done here.

const REPLACEMENT = 0xfffd;
/** Characters passed to one native call. Each takes a slot of the device's small stack. */
const RUN_LENGTH = 32;

// Nearly all text here is ASCII, which XS can copy in one step. These two give undefined for other
// text, and in other engines.

export function bytesOfAscii(text: string): Uint8Array | undefined {
  const copy = (ArrayBuffer as { fromString?(text: string): ArrayBuffer }).fromString?.(text);
  return copy?.byteLength === text.length ? new Uint8Array(copy) : undefined;
}

export function textOfAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const xs = String as { fromArrayBuffer?(bytes: ArrayBuffer): string };
  const { buffer, byteOffset } = bytes;
  // Bytes that lie in flash have a buffer of another kind.
  if (!xs.fromArrayBuffer || !(buffer instanceof ArrayBuffer)) return undefined;
  try {
    const text = xs.fromArrayBuffer(buffer.slice(byteOffset + start, byteOffset + end));
    return text.length === end - start ? text : undefined;
  } catch {
    // It is not UTF-8.
    return undefined;
  }
}

export function encodeUtf8(text: string): Uint8Array {
  const copy = bytesOfAscii(text);
  if (copy) return copy;
  const length = text.length;
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x80) return encodeAnyText(text);
    bytes[at] = code;
  }
  return bytes;
}

function encodeAnyText(text: string): Uint8Array {
  let length = 0;
  for (const character of text) length += utf8Length(character.codePointAt(0) as number);
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const character of text) {
    let code = character.codePointAt(0) as number;
    if (isSurrogate(code)) code = REPLACEMENT;
    const size = utf8Length(code);
    let shift = 6 * (size - 1);
    bytes[at++] = size === 1 ? code : (0xf00 >> size) | (code >> shift);
    for (shift -= 6; shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((code >> shift) & 0x3f);
  }
  return bytes;
}

/** Never fails: each byte that is not part of valid UTF-8 becomes U+FFFD. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  const stop = Math.min(end, bytes.length);
  const copy = textOfAscii(bytes, start, stop);
  if (copy !== undefined) return copy;
  let text = "";
  // Joining in runs keeps a long text from being copied once for each of its characters.
  for (let at = start; at < stop; ) {
    const runEnd = Math.min(at + RUN_LENGTH, stop);
    const run = bytes.subarray(at, runEnd);
    if (Reflect.apply(Math.max, undefined, run) < 0x80) {
      text += Reflect.apply(String.fromCharCode, undefined, run);
      at = runEnd;
      continue;
    }
    const codes: number[] = [];
    while (at < runEnd) {
      const code = codePointAt(bytes, at, stop);
      codes.push(code < 0 ? REPLACEMENT : code);
      at += code < 0 ? 1 : utf8Length(code);
    }
    text += String.fromCodePoint(...codes);
  }
  return text;
}

export function toHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += byte.toString(16).padStart(2, "0");
  return hex;
}

/** Undefined unless `hex` is whole bytes of hexadecimal digits. */
export function fromHex(hex: string): Uint8Array | undefined {
  if (hex.length % 2 !== 0) return undefined;
  const bytes = new Uint8Array(hex.length / 2);
  for (let at = 0; at < bytes.length; at++) {
    const high = Number.parseInt(hex.charAt(2 * at), 16);
    const low = Number.parseInt(hex.charAt(2 * at + 1), 16);
    if (Number.isNaN(high + low)) return undefined;
    bytes[at] = high * 16 + low;
  }
  return bytes;
}

/** The code point that starts at `at`, or -1. */
function codePointAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at] as number;
  if (lead < 0x80) return lead;
  const size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || at + size > end) return -1;
  let code = lead & (0x7f >> size);
  for (let next = at + 1; next < at + size; next++) {
    const byte = bytes[next] as number;
    if ((byte & 0xc0) !== 0x80) return -1;
    code = (code << 6) | (byte & 0x3f);
  }
  return code > 0x10ffff || isSurrogate(code) || utf8Length(code) !== size ? -1 : code;
}

function utf8Length(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}
