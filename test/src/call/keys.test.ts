import { createHmac } from "node:crypto";
import test from "ava";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { freshNonce, groupProtection, legProtection } from "../../../src/call/keys.js";
import { SrtpLeg } from "../../../src/wire/srtp-leg.js";
import { bytesOf } from "../../support/srtp.js";
import { voicePacket } from "../../support/voice-packet.js";

const KEY = "00112233445566778899aabbccddeeff";
const random = new SeededRandom(1);
const LEG = { offerNonce: freshNonce(random), answerNonce: freshNonce(random), context: "call 1" };
const PACKET = voicePacket(1, 1);

const end = (side, changes = {}, key = KEY) =>
  legProtection(NODE_CRYPTO, key, { ...LEG, side, ...changes });

test("a nonce is four random words", (t) => {
  const words = [0xffffffff, 0x01020304, 0, 0x80000001];
  t.deepEqual(
    freshNonce({ uint32: () => words.shift() }),
    bytesOf("ffffffff 01020304 00000000 80000001"),
  );
});

test("a leg's master keys are the documented chain of HMACs", (t) => {
  const hmac = (key, message) => createHmac("sha256", key).update(message).digest();
  const secret = [LEG.offerNonce, LEG.answerNonce, "call 1"].reduce(hmac, bytesOf(KEY));
  const server = new SrtpLeg(
    NODE_CRYPTO,
    hmac(secret, "from server"),
    hmac(secret, "from handset"),
  );
  t.deepEqual(server.openVoice(end("handset").sealVoice(PACKET)), PACKET);
  t.deepEqual(end("handset").openVoice(server.sealVoice(PACKET)), PACKET);
});

test("a leg opens only at its other end, with the same key, nonces and context", (t) => {
  const opens = (listener) => listener.openVoice(end("handset").sealVoice(PACKET)) !== undefined;
  t.true(opens(end("server")));
  t.true(opens(end("server", {}, KEY.toUpperCase())));
  t.false(opens(end("handset")));
  t.false(opens(end("server", {}, KEY.replace("00", "01"))));
  t.false(opens(end("server", { offerNonce: new Uint8Array(16) })));
  t.false(opens(end("server", { answerNonce: new Uint8Array(16) })));
  t.false(opens(end("server", { offerNonce: LEG.answerNonce, answerNonce: LEG.offerNonce })));
  t.false(opens(end("server", { context: "call 2" })));
});

test("a malformed key is an error, never a call in the clear", (t) => {
  for (const key of ["", KEY.slice(2), `${KEY}00`, KEY.replace("0", "g")]) {
    t.throws(() => end("handset", {}, key), { message: /32 hexadecimal digits/ });
    t.throws(() => groupProtection(NODE_CRYPTO, random, key, "g"), { message: /32 hexadecimal/ });
  }
});

test("a group without a key is in the clear, and says so", (t) => {
  const clear = groupProtection(NODE_CRYPTO, random, undefined, "g");
  t.false(clear.encrypted);
  for (const kind of ["Voice", "Floor", "Control"]) {
    t.is(clear[`seal${kind}`](PACKET), PACKET);
    t.is(clear[`open${kind}`](PACKET), PACKET);
  }
  t.true(groupProtection(NODE_CRYPTO, random, KEY, "g").encrypted);
  t.true(end("handset").encrypted);
});
