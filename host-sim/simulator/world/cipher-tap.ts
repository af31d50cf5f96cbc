import type { Crypto } from "../../../hal/ports/crypto.js";
import { RTCP_CLEAR_BYTES, RTCP_INDEX_BYTES } from "../../../src/wire/srtp-format.js";
import { NODE_CRYPTO } from "../../sockets/node-crypto.js";

/** What SRTCP authenticates without encrypting. A voice packet has more than this. */
const SRTCP_CLEAR_BYTES = RTCP_CLEAR_BYTES + RTCP_INDEX_BYTES;

/**
 * Lets a report read encrypted control messages without any key. Nodes run one at a time and send
 * each packet as soon as it is sealed, so the last thing sealed is what is being sent.
 */
export class CipherTap {
  #last: { readonly clear: Uint8Array; readonly sealed: Uint8Array } | undefined;

  /** The port to give to the nodes. */
  readonly crypto: Crypto = {
    ...NODE_CRYPTO,
    aead: (key) => {
      const aead = NODE_CRYPTO.aead(key);
      return {
        open: (nonce, bytes, clearLength, length) => aead.open(nonce, bytes, clearLength, length),
        seal: (nonce, bytes, clearLength, length) => {
          const clear = clearLength === SRTCP_CLEAR_BYTES ? packetOf(bytes, length) : undefined;
          aead.seal(nonce, bytes, clearLength, length);
          if (clear) this.#last = { clear, sealed: packetOf(bytes, length) };
        },
      };
    },
  };

  /** What a datagram that is being sent held before it was sealed, if it was. */
  unsealed(datagram: Uint8Array): Uint8Array | undefined {
    const last = this.#last;
    return last?.sealed.every((byte, at) => byte === datagram[at]) ? last.clear : undefined;
  }
}

/** A copy of the cipher's input without the index, which travels at the end. */
function packetOf(bytes: Uint8Array, length: number): Uint8Array {
  const packet = Uint8Array.from(bytes.subarray(RTCP_INDEX_BYTES, length));
  packet.set(bytes.subarray(0, RTCP_CLEAR_BYTES));
  return packet;
}
