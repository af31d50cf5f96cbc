// What a handset keeps across a power cut. Every version starts with the version and a write
// counter, and ends with a CRC-32 of all before it. In between, version 2 has the volume (one
// byte), the declared call type (one byte) and the group's name (UTF-8). Version 1 has no call type.
import type { CallType } from "../floor/rank.js";
import { readUint32, writeUint32 } from "./bytes.js";
import { decodeUtf8, encodeUtf8 } from "./text.js";

const STORED_VERSION = 2;
/** By their stored numbers. */
const CALL_TYPES: readonly CallType[] = Object.freeze(["normal", "imminent-peril", "emergency"]);

const HEADER_BYTES = 2;
const CRC_BYTES = 4;

export interface Choices {
  readonly volume: number;
  readonly callType: CallType;
  readonly group: string;
}

export interface StoredRecord {
  /** Counts writes, from 0 to 255 and round again. */
  readonly counter: number;
  /** Undefined for a version that this firmware does not know. */
  readonly choices: Choices | undefined;
}

export function encodeRecord(counter: number, { volume, callType, group }: Choices): Uint8Array {
  const name = encodeUtf8(group);
  const end = HEADER_BYTES + 2 + name.length;
  const bytes = new Uint8Array(end + CRC_BYTES);
  bytes.set([STORED_VERSION, counter, volume, CALL_TYPES.indexOf(callType)]);
  bytes.set(name, HEADER_BYTES + 2);
  writeUint32(bytes, end, crc32(bytes, end));
  return bytes;
}

/** Undefined for a record that is damaged. */
export function decodeRecord(bytes: Uint8Array): StoredRecord | undefined {
  const end = bytes.length - CRC_BYTES;
  if (end <= HEADER_BYTES || readUint32(bytes, end) !== crc32(bytes, end)) return undefined;
  const version = bytes[0];
  const counter = bytes[1] as number;
  if (version !== 1 && version !== STORED_VERSION) return { counter, choices: undefined };
  const nameAt = HEADER_BYTES + (version === 1 ? 1 : 2);
  const callType = version === 1 ? "normal" : CALL_TYPES[bytes[HEADER_BYTES + 1] as number];
  if (nameAt > end || callType === undefined) return undefined;
  const volume = bytes[HEADER_BYTES] as number;
  return { counter, choices: { volume, callType, group: decodeUtf8(bytes, nameAt, end) } };
}

function crc32(bytes: Uint8Array, end: number): number {
  let crc = ~0;
  for (let at = 0; at < end; at++) {
    crc ^= bytes[at] as number;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
