import test from "ava";
import fc from "fast-check";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { encodeFloor } from "../../../src/wire/floor-codec.js";
import { SrtpLeg } from "../../../src/wire/srtp-leg.js";
import { SrtpSealer } from "../../../src/wire/srtp-sealer.js";
import { bytesOf, watchedCrypto } from "../../support/srtp.js";
import { voicePacket } from "../../support/voice-packet.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_SEALED_VOICE_BYTES = 1500;
const MAX_SEALED_PACKETS = 0x7fffffff;
const MAX_SEALED_STREAMS = 64;

const UP = new Uint8Array(28).fill(1);
const DOWN = new Uint8Array(28).fill(2);
const IDLE = encodeFloor({ type: "idle", ssrc: 0xaa, sequence: 1 });

function ends(crypto = NODE_CRYPTO) {
  return { server: new SrtpLeg(crypto, DOWN, UP), handset: new SrtpLeg(crypto, UP, DOWN) };
}

test("no nonce repeats and every packet opens, whatever SSRCs and numbers are sealed", (t) => {
  const ssrc = fc.oneof(fc.nat(2), fc.nat(4 * MAX_SEALED_STREAMS), fc.constant(0xffffffff));
  const sequence = fc.oneof(fc.nat(3), fc.nat(65535), fc.constantFrom(32767, 32768, 65534, 65535));
  const packets = fc.array(fc.tuple(ssrc, sequence), { minLength: 600, maxLength: 600 });
  const property = fc.property(packets, (numbers) => {
    const { crypto, watch } = watchedCrypto();
    const { server, handset } = ends(crypto);
    for (const [ssrc, sequence] of numbers) {
      const packet = voicePacket(ssrc, sequence, 1);
      if (Buffer.compare(handset.openVoice(server.sealVoice(packet)), packet)) return false;
    }
    return watch.seals === numbers.length && watch.repeats.length === 0;
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true }));
});

test("hundreds of talkers come back with the same numbers, and no replay ever opens", (t) => {
  const { crypto, watch } = watchedCrypto();
  const { server, handset } = ends(crypto);
  const recorded = [];
  for (let turn = 0; turn < 900; turn++) {
    const packet = voicePacket(turn % 300, 7, 4);
    recorded.push(server.sealVoice(packet).slice());
    t.deepEqual(handset.openVoice(recorded[turn].slice()), packet);
  }
  t.deepEqual(watch.repeats, []);
  t.false(recorded.some((packet) => handset.openVoice(packet)));
});

test("a listener who missed three wraps of the sequence number opens the next packet", (t) => {
  const { server, handset } = ends();
  for (let sequence = 0; sequence < 200_000; sequence += 20_000)
    server.sealVoice(voicePacket(1, sequence));
  const sealed = server.sealVoice(voicePacket(1, 200_000));
  t.deepEqual(sealed.subarray(16, 20), bytesOf("00000003"));
  t.deepEqual(handset.openVoice(sealed), voicePacket(1, 200_000));
});

test("packets overtaken on the way open if they are under 64 behind", (t) => {
  const { server, handset } = ends();
  const voice = Array.from({ length: 65 }, (_, n) =>
    server.sealVoice(voicePacket(n % 2, n)).slice(),
  );
  const floor = Array.from({ length: 65 }, () => server.sealFloor(IDLE));
  const expected = [...Array(64).fill(true), false];
  t.deepEqual(
    voice.reverse().map((packet) => handset.openVoice(packet) !== undefined),
    expected,
  );
  t.deepEqual(
    floor.reverse().map((packet) => handset.openFloor(packet) !== undefined),
    expected,
  );
});

test("one changed bit anywhere is refused, and does not spoil the real packet", (t) => {
  const { server, handset } = ends();
  for (const [kind, packet] of [
    ["Voice", voicePacket(1, 1, 8)],
    ["Floor", IDLE],
  ]) {
    const sealed = server[`seal${kind}`](packet).slice();
    for (let bit = 0; bit < 8 * sealed.length; bit++) {
      const changed = sealed.slice();
      changed[bit >> 3] ^= 1 << (bit & 7);
      t.is(handset[`open${kind}`](changed), undefined);
    }
    t.deepEqual(handset[`open${kind}`](sealed), packet);
  }
});

test("a packet sent back to its sender, or to the other port, is refused", (t) => {
  const { server, handset } = ends();
  t.is(server.openVoice(server.sealVoice(voicePacket(1, 1))), undefined);
  t.is(server.openFloor(server.sealFloor(IDLE)), undefined);
  t.is(handset.openFloor(server.sealVoice(voicePacket(1, 2))), undefined);
  t.is(handset.openVoice(server.sealFloor(IDLE)), undefined);
});

test("sealing leaves its argument unchanged", (t) => {
  const { server } = ends();
  const [voice, floor] = [voicePacket(1, 1), IDLE.slice()];
  server.sealVoice(voice);
  server.sealFloor(floor);
  t.deepEqual([voice, floor], [voicePacket(1, 1), IDLE]);
});

test("a talker's own header extension is dropped, even one made to look like ours", (t) => {
  const { server, handset } = ends();
  for (const extension of [
    "4b550002 00000000 7ffffffe",
    "bede0000",
    `bede0020${"00".repeat(128)}`,
  ]) {
    const packet = bytesOf(`b1000007 00000000 00000005 00000009 ${extension} 01020302`);
    const opened = handset.openVoice(server.sealVoice(packet));
    t.deepEqual(opened, bytesOf("a1000007 00000000 00000005 00000009 01020302"));
  }
});

test("steady voice is lent from the same two views", (t) => {
  const { server, handset } = ends();
  const views = new Set();
  for (let sequence = 0; sequence < 10; sequence++) {
    views.add(handset.openVoice(server.sealVoice(voicePacket(sequence % 2, sequence))));
    views.add(handset.sealVoice(voicePacket(3, sequence)));
    handset.openFloor(server.sealFloor(IDLE));
  }
  t.is(views.size, 2);
});

test("what cannot be sealed comes out empty, never in the clear", (t) => {
  const { server, handset } = ends();
  const longest = voicePacket(1, 1, MAX_SEALED_VOICE_BYTES - 40);
  t.deepEqual(handset.openVoice(server.sealVoice(longest)), longest);
  t.is(server.sealVoice(voicePacket(1, 2, MAX_SEALED_VOICE_BYTES - 39)).length, 0);
  t.is(server.sealVoice(bytesOf("8f00")).length, 0);
  t.is(server.sealFloor(bytesOf("80cc")).length, 0);
});

test("a key that is used up seals no more", (t) => {
  const { handset } = ends();
  const sealer = new SrtpSealer(NODE_CRYPTO, DOWN, undefined, MAX_SEALED_PACKETS - 1);
  t.deepEqual(handset.openVoice(sealer.sealVoice(voicePacket(1, 1))), voicePacket(1, 1));
  t.deepEqual(handset.openFloor(sealer.sealFloor(IDLE)), IDLE);
  t.is(sealer.sealVoice(voicePacket(1, 2)).length, 0);
  t.is(sealer.sealFloor(IDLE).length, 0);
});
