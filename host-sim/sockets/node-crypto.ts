import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createSecretKey,
  type KeyObject,
} from "node:crypto";
import type { Aead, Crypto } from "../../hal/ports/crypto.js";
import { GcmSealer, MAX_SEALED_BYTES, NONCE_BYTES } from "./gcm-sealer.js";

const TAG_BYTES = 16;
/** A key that has sealed this many packets is worth the tables of a `GcmSealer`. */
const SEALS_BEFORE_TABLES = 8;

class NodeAead implements Aead {
  readonly #key: KeyObject;
  #sealer: GcmSealer | undefined;
  #seals = 0;

  constructor(key: Uint8Array) {
    this.#key = createSecretKey(key);
  }

  seal(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): void {
    const isUsual = length <= MAX_SEALED_BYTES && nonce.length === NONCE_BYTES;
    if (isUsual && length + TAG_BYTES <= bytes.length && ++this.#seals > SEALS_BEFORE_TABLES) {
      this.#sealer ??= new GcmSealer(this.#key);
      this.#sealer.seal(nonce, bytes, clearLength, length);
      return;
    }
    const cipher = createCipheriv("aes-128-gcm", this.#key, nonce);
    cipher.setAAD(bytes.subarray(0, clearLength));
    bytes.set(cipher.update(bytes.subarray(clearLength, length)), clearLength);
    cipher.final();
    bytes.set(cipher.getAuthTag(), length);
  }

  open(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): boolean {
    // Node would check a shorter tag too, which is easier to forge.
    if (length + TAG_BYTES > bytes.length) return false;
    const cipher = createDecipheriv("aes-128-gcm", this.#key, nonce);
    cipher.setAuthTag(bytes.subarray(length, length + TAG_BYTES));
    cipher.setAAD(bytes.subarray(0, clearLength));
    const clear = cipher.update(bytes.subarray(clearLength, length));
    try {
      cipher.final();
    } catch {
      return false;
    }
    bytes.set(clear, clearLength);
    return true;
  }
}

/** Results are copied out of their Buffers, whose `slice` shares memory as no Uint8Array's does. */
export const NODE_CRYPTO: Crypto = {
  aead: (key) => new NodeAead(key),
  aesBlock: (key, block) => new Uint8Array(createCipheriv("aes-128-ecb", key, null).update(block)),
  hmacSha256: (key, message) => new Uint8Array(createHmac("sha256", key).update(message).digest()),
  md5: (message) => new Uint8Array(createHash("md5").update(message).digest()),
};
