import test from "ava";
import fc from "fast-check";
import { decodeFloor, encodeFloor } from "../../../src/wire/floor-codec.js";
import { SUBTYPE } from "../../../src/wire/floor-message.js";
import { fromHex, toHex } from "../../../src/wire/text.js";

const VECTORS = {
  "Floor Request": [
    "80cc0004111111114d435054000232000d028000",
    { type: "request", ssrc: 0x11111111, priority: 50, indicator: 0x8000 },
  ],
  "Floor Granted": [
    "81cc0005000000aa4d4350540102001e000232000d028000",
    { type: "granted", ssrc: 0xaa, durationS: 30, priority: 50, indicator: 0x8000 },
  ],
  "Floor Taken with the dual floor bit": [
    "82cc000d000000aa4d43505404157369703a616e6140666c6565742e6578616d706c650005020001080200070d0202000e06111111110000",
    {
      type: "taken",
      ssrc: 0xaa,
      grantedParty: "sip:ana@fleet.example",
      mayRequest: true,
      sequence: 7,
      indicator: 0x0200,
      subjectSsrc: 0x11111111,
    },
  ],
  "off-network Floor Granted with a queue": [
    "81cc0017111111114d4350540102001e0e062222222200000002640006157369703a62656e40666c6565742e6578616d706c6500070200010e0633333333000009147369703a637940666c6565742e6578616d706c6500000302010a0d028000",
    {
      type: "granted",
      ssrc: 0x11111111,
      durationS: 30,
      subjectSsrc: 0x22222222,
      priority: 100,
      userId: "sip:ben@fleet.example",
      queue: [
        {
          subjectSsrc: 0x33333333,
          queuedUserId: "sip:cy@fleet.example",
          queueInfo: { position: 1, priority: 10 },
        },
      ],
      indicator: 0x8000,
    },
  ],
};

for (const [name, [hex, message]] of Object.entries(VECTORS)) {
  test(`${name} matches its bytes both ways`, (t) => {
    t.is(toHex(encodeFloor(message)), hex);
    t.deepEqual(decodeFloor(fromHex(hex)), [message]);
  });
}

const decode = (hex) => decodeFloor(fromHex(hex.replaceAll(" ", "")));

test("Floor Taken may end in field padding, spare words or RTCP padding", (t) => {
  const taken = [{ type: "taken", ssrc: 1, grantedParty: "abc" }];
  t.deepEqual(decode("82cc0004 00000001 4d435054 0403616263000000"), taken);
  t.deepEqual(decode("82cc0005 00000001 4d435054 0403616263000000 00000000"), taken);
  t.deepEqual(decode("a2cc0005 00000001 4d435054 0403616263000000 ffffff04"), taken);
});

test("Track Info may hold bytes that are not text", (t) => {
  const [{ trackInfo }] = decode("80cc0005 00000001 4d435054 0b0a0103 ff00fe00 deadbeef");
  t.deepEqual(trackInfo, {
    queueing: true,
    participantType: Uint8Array.of(0xff, 0, 0xfe),
    references: [0xdeadbeef],
  });
});

test("unknown fields are skipped, with a length of one octet or two", (t) => {
  t.deepEqual(decode("80cc0007 00000001 4d435054 3203010203000000 c80002aabb000000 00020900"), [
    { type: "request", ssrc: 1, priority: 9 },
  ]);
});

test("fields numbered from 102 are understood", (t) => {
  t.deepEqual(decode("80cc0004 00000001 4d435054 66023200 73028000"), [
    { type: "request", ssrc: 1, priority: 50, indicator: 0x8000 },
  ]);
});

test("a datagram may hold several messages among other RTCP and unknown messages", (t) => {
  const report = "80c90001 00000001";
  const unknown = "8fcc0002 00000001 4d435054";
  t.deepEqual(
    decode(`${report} 94cc0002 00000001 4d435054 ${unknown} 85cc0002 00000002 4d435054`),
    [
      { type: "release", ssrc: 1, ackRequired: true },
      { type: "idle", ssrc: 2 },
    ],
  );
});

test("a datagram that is empty, cut short or overfull is malformed", (t) => {
  t.is(decode(""), undefined);
  t.is(decode("80cc0004 00000001 4d435054 00023200"), undefined);
  t.is(decode("80cc0003 00000001 4d435054 04096162"), undefined);
  t.is(decode("80cc0003 00000001 4d435054 0d018000"), undefined);
  t.is(decode("85cc0002 00000002 4d435054".repeat(9)), undefined);
});

const octet = fc.nat(255);
const word = fc.nat(0xffff);
const ssrc = fc.nat(0xffffffff);
const text = fc.string({ unit: "binary", minLength: 1, maxLength: 40 });
const plain = (model, requiredKeys) => fc.record(model, { requiredKeys, noNullPrototype: true });
const queuedUser = {
  subjectSsrc: ssrc,
  queuedUserId: text,
  queueInfo: plain({ position: octet, priority: octet }),
};
const anyMessage = fc.oneof(
  plain(
    {
      type: fc.constantFrom(...Object.keys(SUBTYPE)),
      ssrc,
      ackRequired: fc.constant(true),
      priority: octet,
      durationS: word,
      reject: plain({ cause: word, phrase: text }, ["cause"]),
      grantedParty: text,
      mayRequest: fc.boolean(),
      userId: text,
      sequence: word,
      source: word,
      trackInfo: plain({
        queueing: fc.boolean(),
        participantType: fc.uint8Array({ maxLength: 20 }),
        references: fc.array(ssrc, { maxLength: 8 }),
      }),
      ackedSubtype: octet,
      indicator: word,
      ...queuedUser,
    },
    ["type", "ssrc"],
  ),
  plain({
    type: fc.constant("granted"),
    ssrc,
    subjectSsrc: ssrc,
    queue: fc.array(plain(queuedUser), { maxLength: 8 }),
  }),
);

test("any message survives a round trip", (t) => {
  fc.assert(
    fc.property(anyMessage, (message) => {
      t.deepEqual(decodeFloor(encodeFloor(message)), [message]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("no bytes make the parser throw", (t) => {
  const damaged = fc
    .tuple(anyMessage, fc.array(fc.tuple(fc.nat(), octet), { maxLength: 6 }))
    .map(([message, edits]) => {
      const bytes = encodeFloor(message);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      return bytes;
    });
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array({ maxLength: 200 }), damaged), (bytes) => {
      const messages = decodeFloor(bytes);
      t.true(messages === undefined || messages.every(({ type }) => type in SUBTYPE));
    }),
    { seed: 2, numRuns: 3000 },
  );
});
