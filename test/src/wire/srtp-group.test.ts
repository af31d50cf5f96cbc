import test from "ava";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { groupProtection } from "../../../src/call/keys.js";
import { encodeFloor } from "../../../src/wire/floor-codec.js";
import { bytesOf, watchedCrypto } from "../../support/srtp.js";
import { voicePacket } from "../../support/voice-packet.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_LIVE_SESSIONS = 4;
const MAX_RETIRED_SESSIONS = 128;

const KEY = "00112233445566778899aabbccddeeff";
const OPS = "sip:ops@fleet.example";
const CLEAR = {
  Voice: voicePacket(1, 1, 8),
  Floor: encodeFloor({ type: "request", ssrc: 1, priority: 5 }),
  Control: bytesOf("01 0003 6f7073"),
};
const KINDS = Object.keys(CLEAR);

function member(name, { crypto = NODE_CRYPTO, key = KEY, uri = OPS } = {}) {
  return groupProtection(crypto, new SeededRandom(1, String(name)), key, uri);
}
const seal = (sender, kind) => sender[`seal${kind}`](CLEAR[kind]).slice();
const open = (listener, kind, packet) => listener[`open${kind}`](packet.slice());

function hearStrangers(listener, count, from = 0) {
  for (let n = from; n < from + count; n++) open(listener, "Floor", seal(member(n), "Floor"));
}

for (const kind of KINDS) {
  const name = kind.toLowerCase();

  test(`${name} opens once, and not for its own sender`, (t) => {
    const [ana, ben] = [member("ana"), member("ben")];
    const sealed = seal(ana, kind);
    t.is(open(ana, kind, sealed), undefined);
    t.deepEqual(open(ben, kind, sealed), CLEAR[kind]);
    t.is(open(ben, kind, sealed), undefined);
  });

  test(`${name} with one changed bit is refused, and does not spoil the real packet`, (t) => {
    const ben = member("ben");
    const sealed = seal(member("ana"), kind);
    for (let bit = 0; bit < 8 * sealed.length; bit++) {
      const changed = sealed.slice();
      changed[bit >> 3] ^= 1 << (bit & 7);
      t.is(open(ben, kind, changed), undefined);
    }
    t.deepEqual(open(ben, kind, sealed), CLEAR[kind]);
  });

  test(`${name} cannot be passed off as another kind`, (t) => {
    const sealed = seal(member("ana"), kind);
    for (const other of KINDS)
      t.is(open(member("ben"), other, sealed) !== undefined, other === kind);
  });

  test(`${name} of another key or group costs no derivation, and fails under our key ID`, (t) => {
    const { crypto, watch } = watchedCrypto();
    const ben = member("ben", { crypto });
    const keyId = seal(ben, kind).subarray(-16, -12);
    for (const other of [{ key: KEY.replace("00", "01") }, { uri: "sip:fire@fleet.example" }]) {
      const sealed = seal(member("ana", other), kind);
      const hmacs = watch.hmacs;
      t.is(open(ben, kind, sealed), undefined);
      t.is(watch.hmacs, hmacs);
      sealed.set(keyId, sealed.length - 16);
      t.is(open(ben, kind, sealed), undefined);
    }
  });

  test(`${name} stays refused after its session was evicted, and the sender is still heard`, (t) => {
    const [ana, ben] = [member("ana"), member("ben")];
    const recorded = [];
    for (let round = 0; round < 3; round++) {
      recorded.push(seal(ana, kind));
      t.deepEqual(open(ben, kind, recorded[round]), CLEAR[kind]);
      hearStrangers(ben, MAX_LIVE_SESSIONS + MAX_RETIRED_SESSIONS - 1, round * 1000);
      for (const packet of recorded) t.is(open(ben, kind, packet), undefined);
    }
  });
}

test("the oldest session is forgotten when the table is full", (t) => {
  const ben = member("ben");
  const sealed = seal(member("ana"), "Floor");
  open(ben, "Floor", sealed);
  hearStrangers(ben, MAX_LIVE_SESSIONS + MAX_RETIRED_SESSIONS);
  t.deepEqual(open(ben, "Floor", sealed), CLEAR.Floor);
});

test("members who take turns for long do not crowd a silent one out of the table", (t) => {
  const ben = member("ben");
  const sealed = seal(member("ana"), "Floor");
  open(ben, "Floor", sealed);
  const crew = Array.from({ length: 3 * MAX_LIVE_SESSIONS }, (_, n) => member(n));
  for (let turn = 0; turn < 4 * MAX_RETIRED_SESSIONS; turn++)
    t.truthy(open(ben, "Floor", seal(crew[turn % crew.length], "Floor")));
  t.is(open(ben, "Floor", sealed), undefined);
});

test("a forged session ID costs one derivation, and evicts nobody", (t) => {
  const { crypto, watch } = watchedCrypto();
  const [ana, ben] = [member("ana"), member("ben", { crypto })];
  const sealed = seal(ana, "Voice");
  open(ben, "Voice", sealed);
  const { hmacs, keySchedules } = watch;
  for (let id = 0; id < 200; id++)
    t.is(open(ben, "Voice", sealed.slice().fill(id, -12)), undefined);
  t.is(open(ben, "Voice", sealed), undefined);
  t.truthy(open(ben, "Voice", seal(ana, "Voice")));
  t.like(watch, { hmacs: hmacs + 200, keySchedules: keySchedules + 200 });
});

test("a talker keeps its keys while many others ask for the floor", (t) => {
  const { crypto, watch } = watchedCrypto();
  const [ana, ben] = [member("ana"), member("ben", { crypto })];
  const hmacs = watch.hmacs;
  for (let n = 0; n < 20; n++) {
    open(ben, "Voice", seal(ana, "Voice"));
    hearStrangers(ben, 1, n);
  }
  t.is(watch.hmacs - hmacs, 21);
});

test("a member who switches on after the sequence number has wrapped hears the talker", (t) => {
  const ana = member("ana");
  for (let sequence = 0; sequence < 150_000; sequence += 30_000)
    ana.sealVoice(voicePacket(1, sequence));
  const packet = voicePacket(1, 150_000);
  t.deepEqual(member("ben").openVoice(ana.sealVoice(packet)), packet);
});

test("handsets and restarts that send the very same packets repeat no nonce", (t) => {
  const { crypto, watch } = watchedCrypto();
  for (let start = 0; start < 50; start++) {
    const sender = member(start, { crypto });
    for (const kind of [...KINDS, ...KINDS]) seal(sender, kind);
  }
  t.like(watch, { seals: 300 });
  t.deepEqual(watch.repeats, []);
});
