// GHASH (NIST SP 800-38D 6.4) for many short messages under one key.
//
// The hash is the sum of each block times a power of the key. Each power has a table of its 16
// multiples, which only the message's own digits index. Those are public, being the header and the
// ciphertext, and nothing else indexes or branches, so its timing tells nothing of the key.

export const BLOCK_BYTES = 16;
const TABLE_WORDS = 16 * 4;
/** The field's polynomial, in GCM's order of bits. */
const REDUCTION = 0xe1000000 | 0;

export class Ghash {
  /** The table of the key comes first, then that of its square, and so on. */
  #tables = new Int32Array(TABLE_WORDS);

  constructor(key: Uint8Array) {
    const data = new DataView(key.buffer, key.byteOffset);
    fillTable(
      this.#tables,
      0,
      Int32Array.from([0, 4, 8, 12], (at) => data.getInt32(at)),
    );
  }

  /** Hashes `count` blocks of four big-endian words each, into the four words of `hash`. */
  hash(words: Int32Array, count: number, hash: Int32Array): void {
    if (this.#tables.length < count * TABLE_WORDS) this.#grow(count);
    const tables = this.#tables;
    let [z0, z1, z2, z3] = [0, 0, 0, 0];
    // Horner's rule over the places of a block's 32 digits, from the last.
    for (let place = 31; place >= 0; place--) {
      const out = z3 & 15;
      z3 = (z3 >>> 4) | (z2 << 28);
      z2 = (z2 >>> 4) | (z1 << 28);
      z1 = (z1 >>> 4) | (z0 << 28);
      z0 = (z0 >>> 4) ^ (out << 28) ^ (out << 27) ^ (out << 26) ^ (out << 21);
      const shift = 28 - 4 * (place & 7);
      let wordAt = place >> 3;
      for (let table = (count - 1) * TABLE_WORDS; table >= 0; table -= TABLE_WORDS) {
        const at = table + ((((words[wordAt] as number) >>> shift) & 15) << 2);
        z0 ^= tables[at] as number;
        z1 ^= tables[at + 1] as number;
        z2 ^= tables[at + 2] as number;
        z3 ^= tables[at + 3] as number;
        wordAt += 4;
      }
    }
    hash[0] = z0;
    hash[1] = z1;
    hash[2] = z2;
    hash[3] = z3;
  }

  #grow(count: number): void {
    const tables = new Int32Array(count * TABLE_WORDS);
    tables.set(this.#tables);
    const powerAt = (at: number): Int32Array => tables.slice(at + 4 * 8, at + 4 * 9);
    for (let at = this.#tables.length; at < tables.length; at += TABLE_WORDS) {
      fillTable(tables, at, product(powerAt(at - TABLE_WORDS), powerAt(0)));
    }
    this.#tables = tables;
  }
}

/** A digit's highest bit stands for 1, and each lower one for a further factor of x. */
function fillTable(tables: Int32Array, at: number, power: Int32Array): void {
  for (let bit = 8; bit > 0; bit >>= 1) {
    for (let digit = bit; digit < 16; digit = (digit + 1) | bit) {
      addTo(tables, at + 4 * digit, power, -1);
    }
    timesX(power);
  }
}

/** Uses `b` up. */
function product(a: Int32Array, b: Int32Array): Int32Array {
  const sum = new Int32Array(4);
  for (let bit = 0; bit < 128; bit++) {
    addTo(sum, 0, b, ((a[bit >> 5] as number) << (bit & 31)) >> 31);
    timesX(b);
  }
  return sum;
}

function addTo(target: Int32Array, at: number, value: Int32Array, mask: number): void {
  for (let word = 0; word < 4; word++) {
    target[at + word] = (target[at + word] as number) ^ ((value[word] as number) & mask);
  }
}

function timesX(value: Int32Array): void {
  let carry = -((value[3] as number) & 1) & REDUCTION;
  for (let word = 0; word < 4; word++) {
    const old = value[word] as number;
    value[word] = (old >>> 1) ^ carry;
    carry = old << 31;
  }
}
