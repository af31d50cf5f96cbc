// The settings partition as a cable leaves it.
import {
  digestOf,
  ERASED,
  encodeHeader,
  PARTITION_BYTES,
  PROVEN_AT,
  SETTINGS_AT,
} from "../../src/wire/settings-copy.js";
import { MemoryFlash } from "./memory-flash.js";
import { NODE_CRYPTO } from "./node-crypto.js";

export function digestOfPacked(packed: Uint8Array): Uint8Array {
  const read = (offset: number, length: number): Uint8Array =>
    packed.subarray(offset, offset + length);
  return digestOf(NODE_CRYPTO, { read }, 0, packed.length);
}

/** The start of a copy that holds these settings. Whoever holds the cable vouches for them. */
export function provenCopy(packed: Uint8Array, sequence: number): Uint8Array {
  const bytes = new Uint8Array(SETTINGS_AT + packed.length).fill(ERASED);
  const header = { sequence, length: packed.length, digest: digestOfPacked(packed) };
  bytes.set(encodeHeader(NODE_CRYPTO, header));
  bytes[PROVEN_AT] = 0;
  bytes.set(packed, SETTINGS_AT);
  return bytes;
}

export function flashHolding(packed: Uint8Array): MemoryFlash {
  const flash = new MemoryFlash(PARTITION_BYTES);
  flash.write(0, provenCopy(packed, 1));
  return flash;
}
