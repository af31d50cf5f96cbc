import test from "ava";
import fc from "fast-check";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { Iwf } from "../../../../host-sim/server/iwf/iwf.js";
import { decodeUsrp, encodeUsrp } from "../../../../host-sim/server/iwf/usrp.js";
import { Medium } from "../../../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../../host-sim/sockets/node-crypto.js";

// Stated here, so that a change to the code's own number fails the test.
const CARRIER_TIMEOUT_MS = 400;

const bytes = (keyup, type, payload = "") =>
  Buffer.from(
    `55535250 00000007 00000000 ${keyup} 00000000 ${type} ${"00".repeat(8)} ${payload}`.replaceAll(
      " ",
      "",
    ),
    "hex",
  );
const hex = (text) => Buffer.from(text).toString("hex");
const [UP, DOWN, VOICE] = ["00000001", "00000000", "00000000"];
const samples = new Int16Array(160).fill(-2);

const named = (text) => bytes(DOWN, "02000000", text.replaceAll(" ", "").padEnd(640, "0"));

test("voice, the end of a transmission and a talker match their bytes both ways", (t) => {
  for (const [packet, literal] of [
    [{ type: "voice", samples }, bytes(UP, VOICE, "feff".repeat(160))],
    [{ type: "unkey" }, bytes(DOWN, VOICE)],
    [{ type: "talker", name: "K1" }, named(`080f 000000 ${"00".repeat(9)} 4b31`)],
    [{ type: "talker", name: "3120001" }, named(`0814 2f9b81 ${"00".repeat(9)} ${hex("3120001")}`)],
  ]) {
    t.deepEqual(encodeUsrp({ sequence: 7, ...packet }), literal);
    t.deepEqual(decodeUsrp(literal), { sequence: 7, ...packet });
  }
});

test("a talker is found in either byte order, by callsign, JSON or radio ID", (t) => {
  const name = (type, text) =>
    decodeUsrp(bytes(DOWN, type, `0800 2f9b81 ${"00".repeat(9)} ${hex(text)}00`)).name;
  t.is(name("00000002", "truck "), "truck");
  t.is(name("02000000", '{"call":"truck","name":"Yard"}'), "truck");
  t.is(name("02000000", ""), "3120001");
});

test("a header that is mostly leftover memory, as dvmbridge sends, is voice or its end", (t) => {
  t.is(decodeUsrp(bytes("5a7f0001", "10c3e27f", "feff".repeat(160))).type, "voice");
  t.is(decodeUsrp(bytes("5a7f0001", "10c3e27f")).type, "unkey");
  t.is(decodeUsrp(bytes(UP, VOICE)).type, "unkey");
  t.is(decodeUsrp(bytes(DOWN, "03000000")).type, "other");
});

test("no bytes make the parser throw", (t) => {
  const payload = fc.uint8Array({ maxLength: 400 }).map(hex);
  const headed = fc
    .tuple(fc.constantFrom(UP, DOWN), fc.constantFrom(VOICE, "02000000"), payload)
    .map(([keyup, type, rest]) => bytes(keyup, type, `08${rest}`));
  fc.assert(
    fc.property(fc.oneof(fc.uint8Array(), headed), (datagram) => {
      t.notThrows(() => decodeUsrp(datagram));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

function rig() {
  const clock = new Scheduler();
  const medium = new Medium(clock, 1);
  const [link, gateway, stranger] = ["iwf", "gateway", "stranger"].map((name) =>
    medium.attach(name, "wired"),
  );
  const fleet = fleetFrom({
    users: { chief: { radio: "lmr", priority: 99 }, truck: { radio: "lmr" } },
    groups: { ops: { members: ["chief", "truck"], home: "iwf" } },
  });
  const talking = new Set();
  const iwf = new Iwf({ clock, link, random: new SeededRandom(1), crypto: NODE_CRYPTO }, fleet, {
    sipPort: 5060,
    trunk: { link, serverAddress: "10.9.9.9" },
    gateways: new Map([["ops", { address: gateway.address(), port: 1, localPort: 2 }]]),
    onRadio: (name, shows) => (shows === "talking" ? talking.add(name) : talking.delete(name)),
  });
  const sender = (from) => {
    const socket = from.open(9, () => {});
    return (packet) => {
      socket.send(encodeUsrp({ samples, ...packet }), { address: link.address(), port: 2 });
      clock.advance(20);
      return [...talking];
    };
  };
  return { clock, iwf, talking, send: sender(gateway), sendAsStranger: sender(stranger) };
}

test("only the gateway's address is accepted", (t) => {
  const { iwf, sendAsStranger } = rig();
  t.deepEqual(sendAsStranger({ type: "voice", sequence: 1 }), []);
  t.is(iwf.dropped, 1);
});

test("a transmission whose end is lost times out", (t) => {
  const { clock, talking, send } = rig();
  t.deepEqual(send({ type: "voice", sequence: 1 }), ["truck"]);
  clock.advance(CARRIER_TIMEOUT_MS);
  t.is(talking.size, 0);
});

test("a straggler does not key up again, and a sender without numbers works", (t) => {
  const { send } = rig();
  send({ type: "voice", sequence: 5 });
  send({ type: "unkey", sequence: 7 });
  t.deepEqual(send({ type: "voice", sequence: 6 }), []);
  t.deepEqual(send({ type: "voice", sequence: 0 }), ["truck"]);
  t.deepEqual(send({ type: "unkey", sequence: 0 }), []);
});

test("a name counts for one transmission, and the nameless have the lowest priority", (t) => {
  const { send } = rig();
  send({ type: "talker", sequence: 1, name: "CHIEF" });
  t.deepEqual(send({ type: "voice", sequence: 2 }), ["chief"]);
  send({ type: "unkey", sequence: 3 });
  t.deepEqual(send({ type: "voice", sequence: 4 }), ["truck"]);
});

test("a name outlasts a fade, but not a lost end and a long silence", (t) => {
  const { clock, send } = rig();
  send({ type: "talker", sequence: 1, name: "chief" });
  send({ type: "voice", sequence: 2 });
  clock.advance(1000);
  t.deepEqual(send({ type: "voice", sequence: 3 }), ["chief"]);
  clock.advance(5000);
  t.deepEqual(send({ type: "voice", sequence: 4 }), ["truck"]);
});
