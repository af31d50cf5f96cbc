import { createCipheriv } from "node:crypto";
import test from "ava";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { encodeUtf8, toHex } from "../../../src/wire/text.js";
import { bytesOf } from "../../support/srtp.js";

test("AES gives the example of FIPS 197", (t) => {
  const key = bytesOf("000102030405060708090a0b0c0d0e0f");
  const block = NODE_CRYPTO.aesBlock(key, bytesOf("00112233445566778899aabbccddeeff"));
  t.deepEqual(block, bytesOf("69c4e0d86a7b0430d8cdb78070b4c55a"));
});

test("HMAC-SHA-256 gives the second case of RFC 4231", (t) => {
  const mac = NODE_CRYPTO.hmacSha256(
    encodeUtf8("Jefe"),
    encodeUtf8("what do ya want for nothing?"),
  );
  t.is(toHex(mac), "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
});

test("MD5 gives an example of RFC 1321", (t) => {
  t.is(toHex(NODE_CRYPTO.md5(encodeUtf8("abc"))), "900150983cd24fb0d6963f7d28e17f72");
});

test("GCM works in place in a view, and touches nothing around it", (t) => {
  const aead = NODE_CRYPTO.aead(new Uint8Array(16));
  const nonce = new Uint8Array(12);
  const memory = new Uint8Array(40).fill(0xee).fill(0, 4, 20);
  aead.seal(nonce, memory.subarray(4), 0, 16);
  t.is(
    toHex(memory),
    "eeeeeeee0388dace60b6a392f328c2b971b2fe78ab6e47d42cec13bdf53a67b21257bddfeeeeeeee",
  );
  t.true(aead.open(nonce, memory.subarray(4), 0, 16));
  t.deepEqual(memory.subarray(4, 20), new Uint8Array(16));
});

test("GCM refuses a tag that is cut short", (t) => {
  const aead = NODE_CRYPTO.aead(new Uint8Array(16));
  const nonce = new Uint8Array(12);
  const bytes = new Uint8Array(24);
  aead.seal(nonce, bytes, 4, 8);
  for (const length of [8, 12, 20, 23]) t.false(aead.open(nonce, bytes.slice(0, length), 4, 8));
});

test("a key that seals many packets gives OpenSSL's bytes, at every length and in any order", (t) => {
  const random = new SeededRandom(1);
  const draw = (length) => Uint8Array.from({ length }, () => random.below(256));
  const wrong = [];
  for (let keys = 0; keys < 4; keys++) {
    const key = draw(16);
    const aead = NODE_CRYPTO.aead(key);
    const nonce = draw(12);
    for (let step = 0; step <= 640; step++) {
      const length = (step * (1 + 100 * keys)) % 641;
      const clearLength = [0, length, random.below(length + 1), Math.min(24, length)][keys];
      // Mostly its last bits change, as in SRTP, but so does every other byte in its turn.
      nonce[step % 5 === 0 ? random.below(12) : 11] ^= 1 << random.below(step % 5 === 0 ? 8 : 4);
      const memory = draw(length + 22);
      const bytes = memory.subarray(3);
      const cipher = createCipheriv("aes-128-gcm", key, nonce).setAAD(
        bytes.subarray(0, clearLength),
      );
      const sealed = [cipher.update(bytes.subarray(clearLength, length)), cipher.final()];
      const around = [memory.subarray(0, 3 + clearLength), memory.subarray(-3)];
      const expected = Buffer.concat([around[0], ...sealed, cipher.getAuthTag(), around[1]]);
      aead.seal(nonce, bytes, clearLength, length);
      if (!expected.equals(memory)) wrong.push([clearLength, length]);
    }
  }
  t.deepEqual(wrong, []);
});
