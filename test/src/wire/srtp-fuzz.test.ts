import test from "ava";
import fc from "fast-check";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { groupProtection, legProtection } from "../../../src/call/keys.js";
import { encodeFloor } from "../../../src/wire/floor-codec.js";
import { rtpPayloadStart } from "../../../src/wire/rtp.js";
import { voicePacket } from "../../support/voice-packet.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_SEALED_VOICE_BYTES = 1500;

const KEY = "00112233445566778899aabbccddeeff";
const LEG = { offerNonce: new Uint8Array(16), answerNonce: new Uint8Array(16), context: "" };
const IDLE = encodeFloor({ type: "idle", ssrc: 0xaa, sequence: 1 });
const PAIRS = {
  leg: (crypto) =>
    ["server", "handset"].map((side) => legProtection(crypto, KEY, { ...LEG, side })),
  group: (crypto) =>
    [1, 2].map((seed) => groupProtection(crypto, new SeededRandom(seed), KEY, "g")),
};

/** Stands for a sender who has the key: anything opens, if the ranges asked for are in bounds. */
const CREDULOUS = {
  ...NODE_CRYPTO,
  aead: () => ({
    seal() {},
    open(_, bytes, clearLength, length) {
      if (clearLength < 0 || clearLength > length || length + 16 > bytes.length)
        throw new RangeError();
      return true;
    },
  }),
};

const damage = fc.record({
  voice: fc.boolean(),
  edits: fc.array(fc.tuple(fc.nat(40), fc.nat(255)), { maxLength: 4 }),
  cutAt: fc.nat(60),
  cutLength: fc.nat(60),
  inserted: fc.uint8Array({ maxLength: 20 }),
});

/** Cuts from the middle, so that the trailer often survives and the packet gets further in. */
function damaged(sealed, { edits, cutAt, cutLength, inserted }) {
  const bytes = [...sealed];
  for (const [at, value] of edits) bytes[at] = value;
  bytes.splice(cutAt, cutLength, ...inserted);
  return Uint8Array.from([0, 0, 0, ...bytes]).subarray(3);
}

function openEveryWay(listener, bytes) {
  const ways = ["openVoice", "openFloor", "openControl"].filter((way) => way in listener);
  return ways.map((way) => listener[way](Uint8Array.from([0, ...bytes]).subarray(1))?.slice());
}

for (const [name, pairOf] of Object.entries(PAIRS)) {
  test(`a ${name} opens no rubbish and no damaged packet, and still works`, (t) => {
    const [sender, listener] = pairOf(NODE_CRYPTO);
    const property = fc.property(
      damage,
      fc.uint8Array({ maxLength: 80, size: "max" }),
      (how, rubbish) => {
        const sealed = how.voice ? sender.sealVoice(voicePacket(1, 1, 8)) : sender.sealFloor(IDLE);
        const bytes = damaged(sealed, how);
        fc.pre(Buffer.compare(bytes, sealed) !== 0);
        return ![...openEveryWay(listener, bytes), ...openEveryWay(listener, rubbish)].some(
          Boolean,
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 2000 });
    t.deepEqual(listener.openVoice(sender.sealVoice(voicePacket(1, 2))), voicePacket(1, 2));
    t.deepEqual(listener.openFloor(sender.sealFloor(IDLE)), IDLE);
  });

  test(`a ${name} stays in bounds when malformed packets are authentic`, (t) => {
    let opened = 0;
    const property = fc.property(damage, (how) => {
      const [sender, listener] = pairOf(CREDULOUS);
      const sealed = how.voice ? sender.sealVoice(voicePacket(1, 1, 8)) : sender.sealFloor(IDLE);
      const bytes = damaged(sealed, how);
      const results = openEveryWay(listener, bytes).filter(Boolean);
      opened += results.length;
      return results.every((clear) => clear.length <= bytes.length - 16);
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
    t.true(opened > 100);
  });

  test(`a ${name} carries the payload of any packet that it agrees to seal`, (t) => {
    const [sender, listener] = pairOf(NODE_CRYPTO);
    const first = fc.constantFrom(0x80, 0x81, 0x8f, 0x90, 0x92, 0xa0, 0xb0, 0x00);
    const rest = fc.array(fc.oneof(fc.nat(2), fc.nat(255)), { maxLength: 90, size: "max" });
    const payloadOf = (packet) => packet.subarray(rtpPayloadStart(packet));
    const property = fc.property(first, rest, (first, rest) => {
      const packet = Uint8Array.of(first, ...rest);
      const sealed = sender.sealVoice(packet);
      if (rtpPayloadStart(packet) < 0) return sealed.length === 0;
      return Buffer.compare(payloadOf(listener.openVoice(sealed)), payloadOf(packet)) === 0;
    });
    t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 2000 }));
  });

  test(`a ${name} keeps no buffer for an oversized datagram`, (t) => {
    const [sender, listener] = pairOf(NODE_CRYPTO);
    t.is(listener.openVoice(new Uint8Array(65_000).fill(0x80)), undefined);
    const opened = listener.openVoice(sender.sealVoice(voicePacket(1, 1)));
    t.true(opened.buffer.byteLength <= MAX_SEALED_VOICE_BYTES);
  });
}
