import test from "ava";
import fc from "fast-check";
import { decodeCallMessage, encodeCallMessage } from "../../../src/wire/off-network-call.js";
import { fromHex, toHex } from "../../../src/wire/text.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_SDP_BYTES = 1024;
const MAX_TIME_S = 2 ** 40 - 1;

const STAMP = { groupId: "g", callId: 0x1234, originator: "a", changedAtS: 7, changedBy: "é" };
const ANNOUNCEMENT = {
  type: "announcement",
  ...STAMP,
  callType: "emergency",
  refreshMs: 10000,
  startedAtS: 0x0102030405,
  sdp: "v=0",
  confirm: false,
  probeResponse: false,
};
const ANNOUNCED = "02 1234 03 2710 0102030405 0000000007 000167 0003763d30 000161 0002c3a9";

const LITERALS = {
  probe: [{ type: "probe", groupId: "g" }, "01 000167"],
  announcement: [ANNOUNCEMENT, ANNOUNCED],
  "probe response": [{ ...ANNOUNCEMENT, probeResponse: true }, `${ANNOUNCED} 51`],
  "both options": [{ ...ANNOUNCEMENT, confirm: true, probeResponse: true }, `${ANNOUNCED} 50 51`],
  accept: [
    { type: "accept", groupId: "g", callId: 0x1234, callType: "imminent-peril", sender: "b" },
    "03 1234 04 000167 000162",
  ],
  "emergency end": [
    { type: "emergency-end", ...STAMP },
    "04 1234 0000000007 0002c3a9 000167 000161",
  ],
  "imminent peril end": [
    { type: "imminent-peril-end", ...STAMP },
    "05 1234 0000000007 0002c3a9 000167 000161",
  ],
};

const bytesOf = (hex) => fromHex(hex.replaceAll(" ", ""));

for (const [name, [message, hex]] of Object.entries(LITERALS)) {
  test(`${name}: these bytes, both ways`, (t) => {
    t.is(toHex(encodeCallMessage(message)), toHex(bytesOf(hex)));
    t.deepEqual(decodeCallMessage(bytesOf(hex)), message);
  });
}

test("a message that is cut short anywhere is refused", (t) => {
  for (const name of ["probe", "announcement", "accept", "emergency end"]) {
    const bytes = bytesOf(LITERALS[name][1]);
    for (let length = 0; length < bytes.length; length++) {
      t.is(decodeCallMessage(bytes.subarray(0, length)), undefined);
    }
  }
});

test("other services and oversized texts are refused, and later options skipped", (t) => {
  const withTexts = (texts) => decodeCallMessage(encodeCallMessage({ ...ANNOUNCEMENT, ...texts }));
  t.is(decodeCallMessage(bytesOf("06 1234 02 000161 000167 000176")), undefined);
  t.is(decodeCallMessage(bytesOf(ANNOUNCED.replace(" 03 ", " 02 "))), undefined);
  t.is(withTexts({ originator: "a".repeat(256) }), undefined);
  t.is(withTexts({ sdp: "a".repeat(MAX_SDP_BYTES + 1) }), undefined);
  t.deepEqual(decodeCallMessage(bytesOf(`${ANNOUNCED} 78 0001 00`)), ANNOUNCEMENT);
});

test("any announcement comes back as it went", (t) => {
  const text = fc.string({ unit: "grapheme", maxLength: 8 });
  const time = fc.maxSafeNat().map((value) => value % (MAX_TIME_S + 1));
  const announcement = fc.record({
    type: fc.constant("announcement"),
    ...{ groupId: text, originator: text, changedBy: text, sdp: text },
    ...{ callId: fc.nat(0xffff), refreshMs: fc.nat(0xffff), startedAtS: time, changedAtS: time },
    callType: fc.constantFrom("normal", "emergency", "imminent-peril"),
    ...{ confirm: fc.boolean(), probeResponse: fc.boolean() },
  });
  const property = fc.property(announcement, (message) => {
    t.deepEqual(decodeCallMessage(encodeCallMessage(message)), { ...message });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("no bytes make the parser throw, or give more text than they hold", (t) => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const mangled = fc
    .tuple(fc.constantFrom(...Object.values(LITERALS)), edits)
    .map(([[, hex], all]) => {
      const bytes = bytesOf(hex);
      for (const [at, value] of all) bytes[at % bytes.length] = value;
      return bytes;
    });
  const property = fc.property(fc.oneof(mangled, fc.uint8Array({ maxLength: 2000 })), (bytes) => {
    const texts = Object.values({ ...decodeCallMessage(bytes), type: "", callType: "" });
    return texts.filter((value) => typeof value === "string").join("").length <= bytes.length;
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 10000 }));
});
