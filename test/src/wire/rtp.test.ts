import test from "ava";
import fc from "fast-check";
import {
  isVoicePacket,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
  rtpSsrc,
  rtpTimestamp,
  writeRtpHeader,
} from "../../../src/wire/rtp.js";
import { bytesOf } from "../../support/srtp.js";

const FIELDS = "0007 00000000 00000005";

test("a header is written and read as RFC 3550 draws it", (t) => {
  const packet = new Uint8Array(12);
  writeRtpHeader(packet, 8, true, 0xfffe, 0x80000001, 0xfedcba98);
  t.deepEqual(packet, bytesOf("8088fffe 80000001 fedcba98"));
  t.deepEqual(
    [rtpCodec, rtpMarker, rtpSequence, rtpTimestamp, rtpSsrc].map((read) => read(packet)),
    ["pcma", true, 0xfffe, 0x80000001, 0xfedcba98],
  );
});

test("the payload lies after CSRCs and an extension, and before padding", (t) => {
  const packet = bytesOf(`b200 ${FIELDS} 00000001 00000002 bede0001 10aa0000 d5d5 0002`);
  t.true(isVoicePacket(packet));
  t.deepEqual(packet.subarray(rtpPayloadStart(packet), rtpPayloadEnd(packet)), bytesOf("d5d5"));
});

for (const [what, hex] of Object.entries({
  "an empty datagram": "",
  "a header cut short": "8000 0007 00000000 000000",
  "a header alone": `8000 ${FIELDS}`,
  "another version": `4000 ${FIELDS} ff`,
  "another codec": `8060 ${FIELDS} ff`,
  "floor control": "80cc0004 11111111 4d435054 00023200 0d028000",
  "a packet whose CSRCs run past the end": `8f00 ${FIELDS} ffffffff`,
  "a packet whose extension runs past the end": `9000 ${FIELDS} bedeffff ff`,
  "a packet that is all padding": `a000 ${FIELDS} 0002`,
  "a packet with more padding than bytes": `a000 ${FIELDS} 00ff`,
})) {
  test(`${what} is not voice`, (t) => t.false(isVoicePacket(bytesOf(hex))));
}

test("whatever passes as voice has its samples inside the packet", (t) => {
  const first = fc.oneof(fc.nat(255), fc.constantFrom(0x80, 0x81, 0x90, 0xa0, 0xb1));
  const rest = fc.array(fc.oneof(fc.nat(2), fc.nat(255)), { maxLength: 80, size: "max" });
  let passed = 0;
  const property = fc.property(
    first,
    fc.constantFrom(0, 8, 0x88, 0x60),
    rest,
    (first, type, rest) => {
      const packet = Uint8Array.of(first, type, ...rest);
      if (!isVoicePacket(packet)) return rtpPayloadStart(packet) <= packet.length;
      passed++;
      const [start, end] = [rtpPayloadStart(packet), rtpPayloadEnd(packet)];
      return start >= 12 && start < end && end <= packet.length;
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
  t.true(passed > 300);
});
