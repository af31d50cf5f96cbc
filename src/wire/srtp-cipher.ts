// AEAD_AES_128_GCM for SRTP and SRTCP (RFC 7714), with the key derivation of RFC 3711 4.3.
import type { Aead, Crypto } from "../../hal/ports/crypto.js";

const KEY_BYTES = 16;
const SALT_BYTES = 12;
const LABEL_AT = 7;
/** The label of a session salt is this far above that of its key. */
const SALT_LABEL_STEP = 2;

/** The labels of the two session keys. */
export const SRTP_LABEL = 0;
export const SRTCP_LABEL = 3;

/** One session key and its salt. */
export class SrtpCipher {
  readonly aead: Aead;
  readonly #nonce = new Uint8Array(SALT_BYTES);
  readonly #nonceData = new DataView(this.#nonce.buffer);
  readonly #ssrcSalt: number;
  readonly #highSalt: number;
  readonly #lowSalt: number;

  /** `master` is the master key followed by the master salt. */
  constructor(crypto: Crypto, master: Uint8Array, label: number) {
    this.aead = crypto.aead(derive(crypto, master, label));
    this.#nonce.set(derive(crypto, master, label + SALT_LABEL_STEP).subarray(0, SALT_BYTES));
    this.#ssrcSalt = this.#nonceData.getInt32(2);
    this.#highSalt = this.#nonceData.getInt32(6);
    this.#lowSalt = this.#nonceData.getUint16(10);
  }

  /** Lends the nonce for a packet's index: 48 bits in SRTP, 31 in SRTCP. */
  nonce(ssrc: number, index: number): Uint8Array {
    const data = this.#nonceData;
    data.setInt32(2, ssrc ^ this.#ssrcSalt);
    data.setInt32(6, (index / 0x10000) ^ this.#highSalt);
    data.setUint16(10, index ^ this.#lowSalt);
    return this.#nonce;
  }
}

/** No key or salt here is longer than a block, so counter mode comes down to its first block. */
function derive(crypto: Crypto, master: Uint8Array, label: number): Uint8Array {
  const block = new Uint8Array(KEY_BYTES);
  block.set(master.subarray(KEY_BYTES, KEY_BYTES + SALT_BYTES));
  block[LABEL_AT] = (block[LABEL_AT] as number) ^ label;
  return crypto.aesBlock(master.subarray(0, KEY_BYTES), block);
}
