import test from "ava";
import fc from "fast-check";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../../host-sim/sockets/node-crypto.js";
import { groupProtection } from "../../../../src/call/keys.js";
import { RollCall } from "../../../../src/call/off-network/roll-call.js";
import {
  decodeCallMessage,
  encodeCallMessage,
  timingIn,
} from "../../../../src/wire/off-network-call.js";
import { decodeGreeting, encodeGreeting } from "../../../../src/wire/srtp-greeting.js";
import { voicePacket } from "../../../support/voice-packet.js";

function air() {
  const clock = { atMs: 0, nowMs: () => clock.atMs };
  let members = 0;
  const member = ({ greets = true } = {}) => {
    const sent = [];
    const roll = new RollCall(clock, { send: (packet) => sent.push(packet), changed() {} });
    const random = new SeededRandom(members++);
    const keys = groupProtection(
      NODE_CRYPTO,
      random,
      "0f".repeat(16),
      "ops",
      greets ? roll : undefined,
    );
    let sequence = 0;
    return {
      roll,
      say: () => keys.sealVoice(voicePacket(1, sequence++)).slice(),
      hears: (packet) => keys.openVoice(packet.slice()) !== undefined,
      greeting() {
        roll.greet(keys);
        return sent.pop();
      },
      take: (greeting) => roll.receive(keys, greeting.slice()),
    };
  };
  return { clock, member };
}

function meet(listener, talker) {
  listener.hears(talker.say());
  talker.take(listener.greeting());
  return listener.take(talker.greeting());
}

test("one exchange has both believe each other, and asks for no more", (t) => {
  const { clock, member } = air();
  const [ana, ben] = [member(), member()];
  t.false(ben.hears(ana.say()));
  t.true(meet(ben, ana));
  clock.atMs += 86400000;
  t.deepEqual([ben.hears(ana.say()), ana.hears(ben.say())], [true, true]);
  t.deepEqual([ana.greeting(), ben.greeting()], [undefined, undefined]);
});

test("a packet may be 3 s late, and so may an answer", (t) => {
  for (const [lateMs, isBelieved] of [
    [3000, true],
    [3020, false],
  ]) {
    const { clock, member } = air();
    const [ana, ben, cy] = [member(), member(), member()];
    meet(ben, ana);
    clock.atMs += 1000;
    const packet = ana.say();
    cy.hears(packet);
    ana.take(cy.greeting());
    const answer = ana.greeting();
    clock.atMs += lateMs;
    t.deepEqual([ben.hears(packet), cy.take(answer)], [isBelieved, isBelieved]);
  }
});

test("a greeting proves nothing to a session that it does not echo", (t) => {
  const { member } = air();
  const [ana, ben, cy, dee] = [member(), member(), member(), member()];
  for (const other of [ben, cy]) ana.hears(other.say());
  t.false(dee.take(ana.greeting()));
  t.false(dee.hears(ana.say()));
});

test("a member is still believed after its keys have been put away", (t) => {
  const { clock, member } = air();
  const [ben, ...others] = Array.from({ length: 9 }, () => member());
  for (const other of others) meet(ben, other);
  clock.atMs += 60000;
  t.true(others.every((other) => ben.hears(other.say())));
});

test("firmware that does not greet is heard, and hears", (t) => {
  const { clock, member } = air();
  const [earlier, ben] = [member({ greets: false }), member()];
  for (; clock.atMs < 100000; clock.atMs += 25000) {
    t.deepEqual([ben.hears(earlier.say()), earlier.hears(ben.say())], [true, true]);
  }
});

test("a session is spent after a year", (t) => {
  const { clock, member } = air();
  const { roll } = member();
  clock.atMs = 365 * 86400000 - 1;
  t.false(roll.isSpent);
  clock.atMs++;
  t.true(roll.isSpent);
});

test("a greeting and a timing have these bytes", (t) => {
  const greeting = { ticks: 5, echoes: [{ id0: -1, id1: 2, number: 3, asks: true }] };
  const bytes = Buffer.from("00000005ffffffff0000000280000003", "hex");
  t.deepEqual([Buffer.from(encodeGreeting(greeting)), decodeGreeting(bytes)], [bytes, greeting]);
  const [probe, timing] = [
    { type: "probe", groupId: "g" },
    { stamp: 0xfedc0001, roundTripMs: 2 },
  ];
  const timed = Buffer.from("010001677f0006fedc00010002", "hex");
  t.deepEqual(Buffer.from(encodeCallMessage(probe, timing)), timed);
  t.deepEqual([decodeCallMessage(timed), timingIn(timed)], [probe, timing]);
});

test("no bytes make either reader throw", (t) => {
  const check = (bytes) => {
    const greeting = decodeGreeting(bytes);
    if (greeting) t.deepEqual(encodeGreeting(greeting), bytes);
    const timing = timingIn(Uint8Array.of(1, 0, 0, 0x7f, 0, 6, ...bytes));
    t.is(timing !== undefined, bytes.length >= 6);
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 60, size: "max" }), check), {
    seed: 1,
    numRuns: 500,
  });
});
