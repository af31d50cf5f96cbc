import test from "ava";
import fc from "fast-check";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import {
  carriesVoice,
  isRedundantPacket,
  ownFrameType,
  RedundancyWriter,
  readFrames,
} from "../../../src/wire/redundancy.js";
import { isVoicePacket } from "../../../src/wire/rtp.js";
import { voicePacket } from "../../support/voice-packet.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const bytesOf = (text) => Uint8Array.from(Buffer.from(text.replaceAll(" ", ""), "hex"));

function framesOf(packet) {
  const frames = [];
  readFrames(packet, (_, type, sequence, timestamp, start, end) =>
    frames.push({ type, sequence, timestamp, start, end, bytes: hex(packet.slice(start, end)) }),
  );
  return frames;
}

function wrapped(...sequences) {
  const writer = new RedundancyWriter(new PortableDsp());
  return sequences.map((sequence) => Uint8Array.from(writer.wrap(voicePacket(7, sequence))));
}

test("a packet has the layout of RFC 2198", (t) => {
  const [first, , , , fifth] = wrapped(1, 2, 3, 4, 5);
  t.is(hex(first.slice(0, 13)), "80790001000000a00000000700");
  t.is(first.length, 173);
  // Offsets of 640 and 320 ticks, each with 160 bytes of PCMU, then the packet's own type.
  t.is(hex(fifth.slice(12, 21)), "800a00a0800500a000");
  t.is(hex(fifth.slice(21)), [1, 3, 5].map((n) => hex(voicePacket(7, n).slice(12))).join(""));
});

test("each frame is read with the numbers that it first had, across the wrap", (t) => {
  const packet = bytesOf("80f9 0000 00000001 00000007 89001002 89000802 09 aaaa bbbb cccc");
  t.like(framesOf(packet), [
    { type: 9, sequence: 65534, timestamp: 0xfffffffd, bytes: "aaaa" },
    { type: 9, sequence: 65535, timestamp: 0xffffffff, bytes: "bbbb" },
    { type: 0x89, sequence: 0, timestamp: 1, bytes: "cccc" },
  ]);
});

test("a writer leaves out a frame that it never had, and takes one that came late", (t) => {
  const sequences = wrapped(1, 4, 2, 5, 6).map((packet) =>
    framesOf(packet).map((it) => it.sequence),
  );
  t.deepEqual(sequences, [[1], [4], [2], [1, 5], [2, 4, 6]]);
});

test("blocks that are empty, of another codec or out of step are passed over", (t) => {
  const packet = bytesOf("8079 0009 00001000 00000007 80000800 92000802 80000c02 00 aaaa bbbb cc");
  t.like(framesOf(packet), [{ sequence: 9, bytes: "cc" }]);
});

const MALFORMED = {
  "no payload": "",
  "no last header": "80000802",
  "no frame of its own": "80000802 00 aaaa",
  "a block longer than the packet": "80000bff 00 aaaa bb",
  "another codec": "12 aaaa",
  "nine earlier frames": `${"80000400".repeat(9)} 00 aa`,
};
for (const [what, payload] of Object.entries(MALFORMED)) {
  test(`a packet with ${what} is refused`, (t) => {
    const packet = bytesOf(`8079 0009 00001000 00000007 ${payload}`);
    t.deepEqual([carriesVoice(packet), framesOf(packet)], [false, []]);
  });
}

test("whatever is done to a packet, its frames lie inside it, and all readers agree", (t) => {
  const whole = wrapped(1, 3, 5)[2];
  const edits = fc.array(fc.tuple(fc.nat(24), fc.nat(255)), { maxLength: 4 });
  const length = fc.oneof(fc.constant(whole.length), fc.nat(whole.length));
  let read = 0;
  const check = fc.property(edits, length, (changes, end) => {
    const packet = whole.slice(0, end);
    for (const [at, byte] of changes) packet[at] = byte;
    const frames = framesOf(packet);
    read += frames.length;
    const own = frames.at(-1);
    const quick = ownFrameType(packet);
    return (
      frames.length > 0 === isRedundantPacket(packet) &&
      carriesVoice(packet) === (frames.length > 0 || isVoicePacket(packet)) &&
      frames.every((it) => it.start >= 13 && it.start < it.end && it.end <= end) &&
      (![0, 8, 9].includes(quick) || (own.type === quick && own.start === end - 160))
    );
  });
  fc.assert(check, { seed: 1, numRuns: 20000 });
  t.true(read > 10000);
});
