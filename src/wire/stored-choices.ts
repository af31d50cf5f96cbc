// What a handset keeps across a power cut. Every version starts with the version and a write
// counter, and ends with a CRC-32 of all before it. Version 1 has the volume (one byte) and the
// group's name (UTF-8) in between.
import { readUint32, writeUint32 } from "./bytes.js";
import { decodeUtf8, encodeUtf8 } from "./text.js";

const STORED_VERSION = 1;

const HEADER_BYTES = 2;
const CRC_BYTES = 4;

export interface Choices {
  readonly volume: number;
  readonly group: string;
}

export interface StoredRecord {
  /** Counts writes, from 0 to 255 and round again. */
  readonly counter: number;
  /** Undefined for a version that this firmware does not know. */
  readonly choices: Choices | undefined;
}

export function encodeRecord(counter: number, { volume, group }: Choices): Uint8Array {
  const name = encodeUtf8(group);
  const end = HEADER_BYTES + 1 + name.length;
  const bytes = new Uint8Array(end + CRC_BYTES);
  bytes.set([STORED_VERSION, counter, volume]);
  bytes.set(name, HEADER_BYTES + 1);
  writeUint32(bytes, end, crc32(bytes, end));
  return bytes;
}

/** Undefined for a record that is damaged. */
export function decodeRecord(bytes: Uint8Array): StoredRecord | undefined {
  const end = bytes.length - CRC_BYTES;
  if (end <= HEADER_BYTES || readUint32(bytes, end) !== crc32(bytes, end)) return undefined;
  const choices =
    bytes[0] === STORED_VERSION
      ? { volume: bytes[HEADER_BYTES] as number, group: decodeUtf8(bytes, HEADER_BYTES + 1, end) }
      : undefined;
  return { counter: bytes[1] as number, choices };
}

function crc32(bytes: Uint8Array, end: number): number {
  let crc = ~0;
  for (let at = 0; at < end; at++) {
    crc ^= bytes[at] as number;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
