// One of the two copies in the settings partition: a header, the settings, and a sector of notes.
// The header is the same in every version.
//   0 "KUPS" | 4 sequence | 8 length | 12 digest of the settings | 28 check of these | 32 proven
import type { Crypto } from "../../hal/ports/crypto.js";
import { type Flash, SECTOR_BYTES } from "../../hal/ports/flash.js";
import { readUint32, writeUint32 } from "./bytes.js";

export const COPY_BYTES = 23 * SECTOR_BYTES;
export const PARTITION_BYTES = 2 * COPY_BYTES;
export const PROVEN_AT = 32;
export const SETTINGS_AT = 64;
export const NOTES_AT = COPY_BYTES - SECTOR_BYTES;
export const MAX_SETTINGS_BYTES = NOTES_AT - SETTINGS_AT;
export const DIGEST_BYTES = 16;
export const ERASED = 0xff;

const MAGIC = 0x4b555053;
const AT = Object.freeze({ sequence: 4, length: 8, digest: 12, check: 28 });
const DIGEST_BLOCK_BYTES = 1024;

export interface CopyHeader {
  /** Counts the writes to the partition, so the higher is the newer. */
  readonly sequence: number;
  readonly length: number;
  readonly digest: Uint8Array;
}

export interface WholeCopy extends CopyHeader {
  readonly start: number;
  /** It has given service, or came by cable. */
  readonly proven: boolean;
}

type Hash = Pick<Crypto, "md5">;

/** The newer first. */
export function wholeCopies(hash: Hash, flash: Flash): WholeCopy[] {
  const copies = [0, COPY_BYTES].flatMap((start) => wholeCopyAt(hash, flash, start) ?? []);
  return copies.sort((a, b) => b.sequence - a.sequence);
}

export function wholeCopyAt(hash: Hash, flash: Flash, start: number): WholeCopy | undefined {
  const bytes = flash.read(start, SETTINGS_AT);
  const header = decodeHeader(hash, bytes);
  if (!header) return undefined;
  const digest = digestOf(hash, flash, start + SETTINGS_AT, header.length);
  const proven = bytes[PROVEN_AT] !== ERASED;
  return isSameDigest(digest, header.digest) ? { ...header, start, proven } : undefined;
}

export function encodeHeader(hash: Hash, { sequence, length, digest }: CopyHeader): Uint8Array {
  const bytes = new Uint8Array(PROVEN_AT);
  writeUint32(bytes, 0, MAGIC);
  writeUint32(bytes, AT.sequence, sequence);
  writeUint32(bytes, AT.length, length);
  bytes.set(digest, AT.digest);
  writeUint32(bytes, AT.check, checkOf(hash, bytes));
  return bytes;
}

/** Undefined for a header that is erased or damaged. */
export function decodeHeader(hash: Hash, bytes: Uint8Array): CopyHeader | undefined {
  if (bytes.length < PROVEN_AT || readUint32(bytes, 0) !== MAGIC) return undefined;
  const length = readUint32(bytes, AT.length);
  if (readUint32(bytes, AT.check) !== checkOf(hash, bytes) || length > MAX_SETTINGS_BYTES) {
    return undefined;
  }
  const digest = bytes.slice(AT.digest, AT.check);
  return { sequence: readUint32(bytes, AT.sequence), length, digest };
}

/** Each block is hashed behind the digest so far, so that little of the heap is needed. */
export function digestOf(
  hash: Hash,
  source: Pick<Flash, "read">,
  start: number,
  length: number,
): Uint8Array {
  let digest: Uint8Array = new Uint8Array(DIGEST_BYTES);
  for (let at = 0; at < length; at += DIGEST_BLOCK_BYTES) {
    const count = Math.min(DIGEST_BLOCK_BYTES, length - at);
    const block = new Uint8Array(DIGEST_BYTES + count);
    block.set(digest);
    block.set(source.read(start + at, count), DIGEST_BYTES);
    digest = hash.md5(block);
  }
  return digest;
}

export function isSameDigest(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

function checkOf(hash: Hash, header: Uint8Array): number {
  return readUint32(hash.md5(header.subarray(0, AT.check)), 0);
}
