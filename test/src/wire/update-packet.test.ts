// Both ends of the channel for updates, back to back.
import { createDecipheriv, createHmac } from "node:crypto";
import test from "ava";
import fc from "fast-check";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { UpdateServer } from "../../../host-sim/server/updates/update-server.js";
import { Scheduler } from "../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { Channel } from "../../../src/update/channel.js";
import { offerIn, openUpdate, sessionAead } from "../../../src/wire/update-packet.js";
import { FLEET } from "../../support/update-rig.js";

const HERE = { address: "10.0.0.2", port: 5080 };
const NEWS = { ask: "news", report: { settings: "none", form: 1 } };
const keyOf = (name) => Buffer.from(FLEET.users[name].key, "hex");

function rig() {
  const clock = new Scheduler();
  const ports = { clock, crypto: NODE_CRYPTO, random: new SeededRandom(1) };
  const [up, down, log] = [[], [], []];
  const send = (bytes) => down.push(bytes);
  const server = new UpdateServer(ports, fleetFrom(FLEET), send, (event) => log.push(event));
  const powerOn = (key = keyOf("ana")) =>
    new Channel(
      ports,
      key,
      (bytes) => up.push(bytes),
      () => {},
    );
  function ask(channel, request) {
    const answers = [];
    channel.ask(request, (answer, piece) => answers.push({ ...answer, piece: piece?.slice() }));
    for (let round = 0; round < 2 && channel.isAsking; round++) {
      if (server.receive(up.at(-1).slice(), HERE)) channel.receive(down.at(-1).slice());
    }
    clock.advance(10);
    return answers[0];
  }
  return { clock, server, up, down, log, powerOn, ask };
}

test("a packet is laid out and keyed as the docs say", (t) => {
  const { up, powerOn } = rig();
  powerOn().ask(NEWS, () => {});
  const packet = Buffer.from(up[0]);
  const hmac = (key, message) => createHmac("sha256", key).update(message).digest();
  t.is(packet.toString("latin1", 0, 4), "\x1bKU1");
  t.deepEqual(packet.subarray(4, 12), hmac(keyOf("ana"), "update key id").subarray(0, 8));
  t.is(packet.toString("hex", 24, 36), "000000000000000000000001");
  const key = hmac(hmac(keyOf("ana"), "update"), packet.subarray(12, 24)).subarray(0, 16);
  const cipher = createDecipheriv("aes-128-gcm", key, packet.subarray(24, 36));
  cipher.setAAD(packet.subarray(0, 36)).setAuthTag(packet.subarray(-16));
  const clear = Buffer.concat([cipher.update(packet.subarray(36, -16)), cipher.final()]);
  t.deepEqual([clear.readUInt16BE(), JSON.parse(clear.subarray(2))], [clear.length - 2, NEWS]);
});

test("an answer counts only for the request that it names, in the session that made it", (t) => {
  const { down, powerOn, ask } = rig();
  const first = powerOn();
  t.truthy(ask(first, NEWS).settings);
  for (const channel of [first, powerOn()]) {
    channel.ask(NEWS, () => t.fail("a recording was believed"));
    for (const bytes of down) t.is(channel.receive(bytes.slice()), channel === first);
  }
});

test("a recorded request changes nothing, from any address or after a later session", (t) => {
  const { server, up, down, powerOn, ask } = rig();
  const withBattery = (batteryPercent) => ({ ...NEWS, report: { ...NEWS.report, batteryPercent } });
  const first = powerOn();
  ask(first, withBattery(90));
  for (const [percent, channel] of [
    [50, first],
    [10, powerOn()],
  ]) {
    ask(channel, withBattery(percent));
    const answered = down.length;
    for (const source of [HERE, { ...HERE, port: 9 }]) {
      for (const bytes of [...up, ...down]) server.receive(bytes.slice(), source);
    }
    t.is([...server.heard.values()][0].report.batteryPercent, percent);
    t.true(down.slice(answered).every(({ length }) => length <= 96));
  }
});

test("a key opens only its own user's settings, and one that is not the fleet's opens nothing", (t) => {
  const { powerOn, ask } = rig();
  const [ana, ben] = [powerOn(), powerOn(keyOf("ben"))];
  const [{ id }] = [ana, ben].map((channel) => ask(channel, NEWS).settings);
  const piece = (channel) => ask(channel, { ask: "settings", id, offset: 0 }).piece.length;
  t.deepEqual([piece(ana) > 0, piece(ben)], [true, 0]);
  t.is(ask(powerOn(Buffer.alloc(16)), NEWS), undefined);
});

test("a packet with any bit flipped, or cut short, is dropped at either end", (t) => {
  const { server, up, down, powerOn, ask } = rig();
  const channel = powerOn();
  ask(channel, NEWS);
  channel.ask(NEWS, () => {});
  for (const [packet, receive] of [
    [up.at(-1), (bytes) => server.receive(bytes, HERE)],
    [down.at(-1), (bytes) => channel.receive(bytes)],
  ]) {
    for (let bit = 0; bit < 8 * packet.length; bit++) {
      const flipped = packet.slice();
      flipped[bit >> 3] ^= 1 << (bit & 7);
      t.false(receive(flipped) || receive(packet.slice(0, bit >> 3)));
    }
    t.true(receive(packet.slice()));
  }
});

test("nothing that a member seals makes the server throw, or puts control characters in its log", (t) => {
  const { server, log, powerOn, ask } = rig();
  const channel = powerOn();
  const { id } = ask(channel, NEWS).settings;
  const any = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.string({ unit: "binary-ascii" }));
  const names = fc.constantFrom("board", "version", "slotBytes", "signal", "__proto__", "toString");
  const report = fc.dictionary(names, any).map((fields) => ({ ...NEWS.report, ...fields }));
  const request = fc.record({
    ask: fc.constantFrom("news", "news", "settings", "firmware", null),
    report: fc.oneof(report, any),
    id: fc.oneof(fc.constant(id), any),
    offset: fc.oneof(fc.integer(), any),
  });
  fc.assert(
    fc.property(request, (fields) => void ask(channel, fields)),
    { seed: 1, numRuns: 1000 },
  );
  t.notRegex(log.map(({ version }) => version).join(""), /\p{Cc}/u);
  ask(channel, { ...NEWS, report: { ...NEWS.report, signal: -60, version: 7 } });
  t.deepEqual([...server.heard.values()][0].report, { ...NEWS.report, signal: -60 });
});

test("whatever is sealed opens as fields or not at all, and only an offer that fits is one", (t) => {
  const aead = sessionAead(NODE_CRYPTO, keyOf("ana"), new Uint8Array(12));
  const text = fc.oneof(fc.json(), fc.string()).map((json) => Buffer.from(json));
  fc.assert(
    fc.property(text, fc.integer({ min: -2, max: 2 }), (json, slip) => {
      const bytes = Buffer.concat([
        Buffer.from("\x1bKU1"),
        Buffer.alloc(34),
        json,
        Buffer.alloc(16),
      ]);
      bytes.writeUInt16BE(Math.max(json.length + slip, 0), 36);
      aead.seal(new Uint8Array(12), bytes, 36, bytes.length - 16);
      const opened = openUpdate(aead, bytes, 0);
      return opened === undefined || (slip <= 0 && offerIn(opened.fields, 100) === undefined);
    }),
    { seed: 1, numRuns: 1000 },
  );
  const fits = (length) => offerIn({ id: "a", length }, 100) !== undefined;
  t.deepEqual([1, 100, 0, 101, 1.5, "1", null].filter(fits), [1, 100]);
});
