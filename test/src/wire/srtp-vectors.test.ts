// The AEAD_AES_128_GCM examples of RFC 7714, sections 16 and 17.
import test from "ava";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { SRTP_LABEL, SrtpCipher } from "../../../src/wire/srtp-cipher.js";
import { SrtpLeg } from "../../../src/wire/srtp-leg.js";
import { SrtpSealer } from "../../../src/wire/srtp-sealer.js";
import { toHex } from "../../../src/wire/text.js";
import { bytesOf } from "../../support/srtp.js";

const KEY = bytesOf("00010203 04050607 08090a0b 0c0d0e0f");
const SALT = bytesOf("51756964 2070726f 2071756f 00000000");
const RTP = `8040f17b 8041f8d3 5501a0b2 47616c6c 69612065 7374206f 6d6e6973 20646976 69736120
  696e2070 61727465 73207472 6573`;
const SRTP = `8040f17b 8041f8d3 5501a0b2 f24de3a3 fb34de6c acba861c 9d7e4bca be633bd5 0d294e6f
  42a5f47a 51c7d19b 36de3adf 8833899d 7f27beb1 6a9152cf 765ee439 0cce`;
const RTCP = `81c8000d 4d617273 4e545031 4e545032 52545020 0000042a 0000e930 4c756e61 deadbeef
  deadbeef deadbeef deadbeef deadbeef`;
const SRTCP = `81c8000d 4d617273 63e94885 dcdab67c a727d766 2f6b7e99 7ff5c0f7 6c06f32d c676a5f1
  730d6fda 4ce09b46 86303ded 0bb9275b c84aa458 96cf4d2f c5abf872 45d9eade 800005d4`;
const SRTCP_UNENCRYPTED = `${RTCP} 841dd968 3dd78ec9 2ae58790 125f62b3 000005d4`;

// The RFC gives session keys, so derivation is made to yield those. With a master salt of zeros a
// block holds only its label, and 2 and 5 are the salts'. The libsrtp tests check the real thing.
const MASTER = new Uint8Array(28);
const CRYPTO = { ...NODE_CRYPTO, aesBlock: (_, block) => ([2, 5].includes(block[7]) ? SALT : KEY) };
const leg = () => new SrtpLeg(CRYPTO, MASTER, MASTER);

test("the SRTP example's nonce, ciphertext and tag", (t) => {
  const cipher = new SrtpCipher(CRYPTO, MASTER, SRTP_LABEL);
  const nonce = cipher.nonce(0x5501a0b2, 0xf17b);
  t.is(toHex(nonce), "51753c6580c2726f20718414");
  const bytes = bytesOf(RTP + "00".repeat(16));
  cipher.aead.seal(nonce, bytes, 12, bytes.length - 16);
  t.deepEqual(bytes, bytesOf(SRTP));
});

test("the SRTP example opens, once", (t) => {
  const listener = leg();
  t.deepEqual(listener.openVoice(bytesOf(SRTP)), bytesOf(RTP));
  t.is(listener.openVoice(bytesOf(SRTP)), undefined);
});

test("sealed voice is the example's ciphertext behind the header extension", (t) => {
  const sealed = leg().sealVoice(bytesOf(RTP));
  t.deepEqual(
    sealed.subarray(0, 24),
    bytesOf("9040f17b 8041f8d3 5501a0b2 4b550002 00000000 00000000"),
  );
  t.deepEqual(sealed.subarray(24, -16), bytesOf(SRTP).subarray(12, -16));
});

test("the SRTCP example is sealed byte for byte", (t) => {
  const sealer = new SrtpSealer(CRYPTO, MASTER, undefined, 0x5d4);
  t.deepEqual(sealer.sealFloor(bytesOf(RTCP)), bytesOf(SRTCP));
});

test("the SRTCP example opens, once", (t) => {
  const listener = leg();
  t.deepEqual(listener.openFloor(bytesOf(SRTCP)), bytesOf(RTCP));
  t.is(listener.openFloor(bytesOf(SRTCP)), undefined);
});

test("the example that is authenticated but not encrypted is refused", (t) => {
  t.is(leg().openFloor(bytesOf(SRTCP_UNENCRYPTED)), undefined);
});
