// AES-128-GCM encryption for a server that seals each packet once for every listener. Node's own
// makes a native object and three buffers for each packet, which costs far more than the cipher.
// Here one AES object serves all of a key's packets.
import { type Cipher, createCipheriv, type KeyObject } from "node:crypto";
import { BLOCK_BYTES, Ghash } from "./ghash.js";

/** Enough for voice with its redundant frames. A key's tables take 256 bytes for each block. */
export const MAX_SEALED_BYTES = 576;
export const NONCE_BYTES = 12;
/** The header and the text may each end in part of a block, and a block of lengths follows. */
const MAX_BLOCKS = MAX_SEALED_BYTES / BLOCK_BYTES + 3;

/** SRTP's nonces count in their last bits, so the stream for this many is made in one call. */
const BATCH = 8;

const COUNTERS = Buffer.alloc(BATCH * MAX_BLOCKS * BLOCK_BYTES);
const COUNTER_DATA = new DataView(COUNTERS.buffer, COUNTERS.byteOffset);
const HASHED = new Int32Array(MAX_BLOCKS * 4);
const HASH = new Int32Array(4);

export class GcmSealer {
  readonly #aes: Cipher;
  readonly #ghash: Ghash;
  /** The key stream of the last batch: its first nonce, and the blocks that each nonce has. */
  #stream: Uint8Array = COUNTERS;
  #n0 = 0;
  #n1 = 0;
  #n2 = 0;
  #blocks = 0;

  constructor(key: KeyObject) {
    this.#aes = createCipheriv("aes-128-ecb", key, null);
    this.#ghash = new Ghash(this.#aes.update(new Uint8Array(BLOCK_BYTES)));
  }

  /** As `Aead.seal`, for a nonce of `NONCE_BYTES` and a `length` of at most `MAX_SEALED_BYTES`. */
  seal(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): void {
    // The first block of the stream masks the tag, and the rest the text.
    const start = this.#prepare(nonce, 1 + blocksIn(length - clearLength));
    const stream = this.#stream;
    for (let at = clearLength, from = start + BLOCK_BYTES; at < length; at++, from++) {
      bytes[at] = (bytes[at] as number) ^ (stream[from] as number);
    }
    const words = load(bytes, clearLength, length, load(bytes, 0, clearLength, 0));
    HASHED[words] = HASHED[words + 2] = 0;
    HASHED[words + 1] = 8 * clearLength;
    HASHED[words + 3] = 8 * (length - clearLength);
    this.#ghash.hash(HASHED, words / 4 + 1, HASH);
    for (let at = 0; at < BLOCK_BYTES; at++) {
      bytes[length + at] =
        ((HASH[at >> 2] as number) >>> (24 - 8 * (at & 3))) ^ (stream[start + at] as number);
    }
  }

  /** Has `#stream` hold so many blocks for this nonce, and gives where they start. */
  #prepare(nonce: Uint8Array, blocks: number): number {
    const [n0, n1, last] = [wordAt(nonce, 0), wordAt(nonce, 4), wordAt(nonce, 8)];
    const n2 = last & -BATCH;
    if (n0 !== this.#n0 || n1 !== this.#n1 || n2 !== this.#n2 || blocks > this.#blocks) {
      let at = 0;
      for (let place = 0; place < BATCH; place++) {
        for (let block = 1; block <= blocks; block++, at += BLOCK_BYTES) {
          COUNTER_DATA.setInt32(at, n0);
          COUNTER_DATA.setInt32(at + 4, n1);
          COUNTER_DATA.setInt32(at + 8, n2 + place);
          COUNTER_DATA.setInt32(at + 12, block);
        }
      }
      this.#stream = this.#aes.update(COUNTERS.subarray(0, at));
      [this.#n0, this.#n1, this.#n2, this.#blocks] = [n0, n1, n2, blocks];
    }
    return (last - n2) * this.#blocks * BLOCK_BYTES;
  }
}

function blocksIn(length: number): number {
  return (length + BLOCK_BYTES - 1) >> 4;
}

/** Puts bytes in `HASHED` from `word` on, with zeros up to a whole block. Gives the next word. */
function load(bytes: Uint8Array, start: number, end: number, word: number): number {
  const next = word + 4 * blocksIn(end - start);
  let [at, to] = [start, word];
  for (; at + 4 <= end; at += 4) HASHED[to++] = wordAt(bytes, at);
  let last = 0;
  for (let shift = 24; at < end; at++, shift -= 8) last |= (bytes[at] as number) << shift;
  for (; to < next; last = 0) HASHED[to++] = last;
  return next;
}

function wordAt(bytes: Uint8Array, at: number): number {
  const high = ((bytes[at] as number) << 24) | ((bytes[at + 1] as number) << 16);
  return high | ((bytes[at + 2] as number) << 8) | (bytes[at + 3] as number);
}
