import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { fromHex, toHex } from "../../src/wire/text.js";

/** Bytes from hexadecimal that may have spaces in it. */
export function bytesOf(hex) {
  return fromHex(hex.replace(/\s/g, ""));
}

/** Node's primitives, noting each nonce that is sealed under a key a second time. */
export function watchedCrypto() {
  const used = new Set();
  const watch = { seals: 0, repeats: [], keySchedules: 0, hmacs: 0 };
  const crypto = {
    ...NODE_CRYPTO,
    hmacSha256(key, message) {
      watch.hmacs++;
      return NODE_CRYPTO.hmacSha256(key, message);
    },
    aead(key) {
      watch.keySchedules++;
      const aead = NODE_CRYPTO.aead(key);
      const keyHex = toHex(key);
      return {
        open: (...given) => aead.open(...given),
        seal(nonce, ...rest) {
          const pair = `${keyHex} ${toHex(nonce)}`;
          if (used.has(pair)) watch.repeats.push(pair);
          used.add(pair);
          watch.seals++;
          aead.seal(nonce, ...rest);
        },
      };
    },
  };
  return { crypto, watch };
}
