import { BlockCipher, Digest } from "crypt";
import HMAC from "hmac";
import type { Aead, Crypto } from "../ports/crypto.js";

type Gcm<Result> = (key: ArrayBuffer, ...rest: Parameters<Aead["seal"]>) => Result;

const expand: (key: Uint8Array) => ArrayBuffer = native("xs_keyup_gcm_expand");
const seal: Gcm<void> = native("xs_keyup_gcm_seal");
const open: Gcm<boolean> = native("xs_keyup_gcm_open");

/** The expanded key lies in the XS heap, so there is nothing to close. */
class NativeAead implements Aead {
  readonly #key: ArrayBuffer;

  constructor(key: Uint8Array) {
    this.#key = expand(key);
  }

  seal(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): void {
    seal(this.#key, nonce, bytes, clearLength, length);
  }

  open(nonce: Uint8Array, bytes: Uint8Array, clearLength: number, length: number): boolean {
    return open(this.#key, nonce, bytes, clearLength, length);
  }
}

/** The SDK's own AES, GHASH, SHA-256 and MD5. */
export const SDK_CRYPTO: Crypto = Object.freeze<Crypto>({
  aead: (key) => new NativeAead(key),
  aesBlock: (key, block) =>
    new Uint8Array(new BlockCipher("AES", bufferOf(key)).encrypt(bufferOf(block))),
  hmacSha256: (key, message) =>
    new Uint8Array(new HMAC(new Digest("SHA256"), bufferOf(key)).process(bufferOf(message))),
  md5: (message) => new Uint8Array(new Digest("MD5").process(bufferOf(message))),
});

/** Parts of the SDK's `crypt` take no views. */
function bufferOf(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}
