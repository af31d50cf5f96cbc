// How the device's ports meet the ways of the real drivers.
import test from "ava";
import fc from "fast-check";
import { TimerClock } from "../../../hal/moddable/clock.js";
import { Led } from "../../../hal/moddable/led.js";
import { Scheduler } from "../../../host-sim/simulator/world/scheduler.js";
import { esp32Ports } from "../doubles/esp32.js";
import { Air } from "../doubles/network.js";

// Stated here, so that a change to the code's own number fails the test.
const HEADER_BYTES = 14;
const MAX_FRAME_BYTES = 1470;
const MAX_BACKLOG = 64;
const MAX_PER_TURN = 8;
const JOIN_LIMIT_MS = 20000;

function pair(options) {
  const time = new Scheduler();
  const air = new Air(time);
  const [a, b] = [esp32Ports(air, options), esp32Ports(air, options)];
  time.advance(1000);
  return { time, air, a, b, toB: { address: b.link.address(), port: 6 } };
}

test("the clock does not follow ticks that are set back", (t) => {
  const date = { ticks: 1.8e12 };
  const clock = new TimerClock(date, { repeat: () => 1, schedule: () => {} });
  const readings = [10, -3600000, 5].map((stepMs) => {
    date.ticks += stepMs;
    return clock.nowMs();
  });
  t.deepEqual(readings, [10, 10, 15]);
});

test("any alarms ring in order, each at its last setting", (t) => {
  const settings = fc.array(fc.tuple(fc.nat(4), fc.option(fc.integer({ min: 1001, max: 1020 }))));
  const property = fc.property(settings, (steps) => {
    const { time, a } = pair({ espNow: true });
    const rang = [];
    const alarms = [0, 1, 2, 3, 4].map((id) =>
      a.clock.alarm(() => rang.push([id, a.clock.nowMs()])),
    );
    for (const [id, atMs] of steps) alarms[id].set(atMs ?? Number.POSITIVE_INFINITY);
    time.advance(50);
    t.deepEqual(rang.toSorted(), [...new Map(steps)].filter(([, atMs]) => atMs).toSorted());
  });
  fc.assert(property, { seed: 1 });
});

test("capture catches up after a stall, and goes on after its ring overran", (t) => {
  const { time, a } = pair();
  let samples = 0;
  a.audio.startCapture((_block, count) => (samples += count));
  a.stall(60);
  time.advance(1000);
  t.true(samples > 7850);
  a.stall(500);
  time.advance(600);
  samples = 0;
  time.advance(1000);
  t.true(Math.abs(samples - 8000) < 100);
});

test("a write that throws loses one datagram and no more", (t) => {
  const { time, a, b, toB } = pair();
  const got = [];
  b.link.open(6, (bytes) => got.push(bytes[0]));
  const socket = a.link.open(5, () => {});
  a.host.failWrites = 1;
  for (const byte of [1, 2]) socket.send(Uint8Array.of(byte), toB);
  time.advance(10);
  t.deepEqual([got, a.link.losses.unsent], [[2], 1]);
});

test("a socket opened and joined before Wi-Fi is up, or while it is down, works once it is", (t) => {
  const time = new Scheduler();
  const air = new Air(time);
  const [a, b] = [esp32Ports(air), esp32Ports(air)];
  const got = [];
  const listen = (port) => {
    const socket = b.link.open(port, () => got.push(port));
    socket.join("239.0.0.1");
    return socket;
  };
  const from = a.link.open(5, () => {});
  const early = listen(6);
  from.send(Uint8Array.of(0), { address: "239.0.0.1", port: 6 });
  t.throws(() => listen(6), { message: /open already/ });
  time.advance(1000);
  b.host.drop();
  listen(7);
  listen(8).close();
  // What a watcher sends as the link comes up must leave.
  b.link.watch(
    () => b.link.address() && early.send(Uint8Array.of(0), { address: "239.0.0.1", port: 9 }),
  );
  time.advance(2000);
  for (const port of [6, 7, 8]) from.send(Uint8Array.of(1), { address: "239.0.0.1", port });
  time.advance(10);
  t.deepEqual(
    [got, [...b.host.sockets.keys()]],
    [
      [6, 7],
      [6, 7],
    ],
  );
  t.deepEqual([a.link.losses.unsent, b.link.losses.unsent], [1, 0]);
});

test("a socket for which there is no memory opens later, and one on a taken port throws", (t) => {
  const { time, a } = pair();
  t.throws(() => a.link.open(68, () => {}), { message: /68 is taken/ });
  a.host.noMemory = true;
  a.link.open(5, () => {});
  time.advance(2500);
  a.host.noMemory = false;
  time.advance(1000);
  t.deepEqual([...a.host.sockets.keys()], [5]);
});

test("a turn of 2.9 s before a long sleep does not trip the watchdog", (t) => {
  const { time, a } = pair({ espNow: true });
  const rang = [];
  const alarm = a.clock.alarm(() => rang.push(a.clock.nowMs()));
  a.Timer.turnMs = 2900;
  alarm.set(5999);
  time.advance(10000);
  t.deepEqual(rang, [5999]);
});

test("the clock counts on for months, across each wrap of the ticks", (t) => {
  const time = { ticks: 0 };
  const clock = new TimerClock(time, { repeat: () => 1, schedule: () => {} });
  for (let day = 1; day <= 120; day++) {
    time.ticks = (day * 86400000) | 0;
    t.is(clock.nowMs(), day * 86400000);
  }
});

test("a flood is taken a few at a time, and only its newest part", (t) => {
  const { time, a, b, toB } = pair();
  const got = [];
  b.host.receiveBuffers = Number.POSITIVE_INFINITY;
  b.link.open(6, (bytes) => got.push([bytes[0], time.nowMs()]));
  const socket = a.link.open(5, () => {});
  for (let byte = 0; byte < 200; byte++) socket.send(Uint8Array.of(byte), toB);
  time.advance(50);
  t.deepEqual([got.length, got[0][0], got.at(-1)[0]], [MAX_BACKLOG, 200 - MAX_BACKLOG, 199]);
  t.is(new Set(got.map(([, atMs]) => atMs)).size, MAX_BACKLOG / MAX_PER_TURN);
});

test("a group that three sockets share is renewed, and left with the last of them", (t) => {
  const { time, a, b } = pair();
  let count = 0;
  const sockets = [1, 2, 3].map((port) => b.link.open(port, () => count++));
  for (const socket of [...sockets, ...sockets]) socket.join("239.0.0.1");
  sockets[0].close();
  time.advance(900000);
  a.link.open(5, () => {}).send(Uint8Array.of(1), { address: "239.0.0.1", port: 3 });
  time.advance(10);
  t.is(count, 1);
  for (const socket of sockets) socket.close();
  t.is(b.host.joins.get("239.0.0.1"), 0);
});

test("Wi-Fi keeps trying, once a second, until the access point is back", (t) => {
  const { time, air, a } = pair();
  air.up = false;
  a.host.drop();
  time.advance(60000);
  t.is(a.link.address(), undefined);
  t.true(a.host.asked.length > 40 && a.host.asked.length <= 62, `${a.host.asked.length}`);
  air.up = true;
  time.advance(2000);
  t.truthy(a.link.address());
});

test("Wi-Fi starts over when DHCP does not answer, and never takes an IPv6 address", (t) => {
  const { time, air, a } = pair();
  air.dhcp = false;
  a.host.drop();
  time.advance(5000);
  air.dhcp = true;
  t.is(a.link.address(), undefined);
  time.advance(JOIN_LIMIT_MS);
  t.regex(a.link.address(), /^192\./);
});

test("a new address that the driver does not report is noticed", (t) => {
  const { time, a } = pair();
  const seen = [];
  a.link.watch(() => seen.push(a.link.address()));
  a.host.address = "192.168.1.99";
  time.advance(3000);
  t.deepEqual(seen, ["192.168.1.99"]);
});

test("an open network is joined with no password at all", (t) => {
  t.deepEqual(pair({ wifi: { ssid: "open", password: undefined } }).a.host.asked, [
    { SSID: "open" },
  ]);
});

test("ESP-NOW carries what fits a frame, and drops what does not", (t) => {
  const { time, a, b, toB } = pair({ espNow: true });
  const lengths = [];
  const most = MAX_FRAME_BYTES - HEADER_BYTES;
  b.link.open(6, (bytes) => lengths.push(bytes.length));
  const socket = a.link.open(5, () => {});
  for (const length of [most, most + 1, 0, 172]) socket.send(new Uint8Array(length), toB);
  time.advance(10);
  t.deepEqual(lengths, [most, 0, 172]);
  t.is(toB.address, "10.0.1.1");
});

test("of any ESP-NOW frames, only ours for this node are delivered", (t) => {
  const { time, b } = pair({ espNow: true });
  const header = Buffer.from([0x4b, 1, 10, 9, 8, 7, 0, 5, 10, 0, 1, 1, 0, 6]);
  let got = [];
  b.link.open(6, (bytes, address, port) => got.push([[...bytes], address, port]));
  const property = fc.property(fc.nat(14), fc.uint8Array({ minLength: 1 }), (kept, rest) => {
    got = [];
    b.host.espNow.take(Buffer.concat([header.subarray(0, kept), rest]));
    time.advance(1);
    if (kept === 14) t.deepEqual(got, [[[...rest], "10.9.8.7", 5]]);
    else if (kept < 10) t.deepEqual(got, []);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("flash that fails gives false and undefined", (t) => {
  const { storage, Preference } = pair().a;
  Preference.broken = true;
  t.deepEqual([storage.write("key", Uint8Array.of(1)), storage.read("key")], [false, undefined]);
});

test("the LED blinks, stays lit, and stays dark", (t) => {
  const { time, a } = pair();
  const levels = [];
  const led = new Led({ write: (level) => levels.push([time.nowMs() - 1000, level]) }, a.clock);
  for (const [colour, blinkMs] of [
    [0xff, 100],
    [0xff, 0],
    [0, 100],
  ]) {
    led.show({ colour, blinkMs });
    time.advance(250);
  }
  t.deepEqual(levels, [
    [0, 1],
    [100, 0],
    [200, 1],
    [250, 1],
    [500, 0],
  ]);
});
