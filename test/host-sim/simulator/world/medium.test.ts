import test from "ava";
import { Medium } from "../../../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";

// Stated here, so that a change to the code's own number fails the test.
const MEMBERSHIP_RENEWAL_MS = 10_000;

const PORT = 7000;
const GROUP = { address: "239.1.1.1", port: PORT };

function air(network = {}) {
  const clock = new Scheduler();
  const medium = new Medium(clock, 1, network);
  const node = (name, kind) => {
    const link = medium.attach(name, kind);
    const got = [];
    const socket = link.open(PORT, (bytes, address, port) => {
      got.push({ atMs: clock.nowMs(), number: bytes[0] * 256 + bytes[1], address, port });
      bytes.fill(0xee);
    });
    socket.join(GROUP.address);
    const send = (to, number = 0) =>
      socket.send(Uint8Array.of(number >> 8, number), to.link ? at(to) : to);
    return { link, socket, got, send };
  };
  const [server, iwf] = [node("server", "wired"), node("iwf", "wired")];
  return { clock, medium, server, iwf, ana: node("ana"), ben: node("ben"), cy: node("cy") };
}

const at = (node) => ({ address: node.link.address(), port: PORT });
const numbers = (node) => node.got.map(({ number }) => number);
const times = (node) => node.got.map(({ atMs }) => atMs);

function stream(clock, from, to, count) {
  for (let number = 0; number < count; number++) {
    from.send(to, number);
    clock.advance(20);
  }
  clock.advance(1000);
}

test("a radio hop takes the delay, and a wire takes 1 ms and loses nothing", (t) => {
  const { clock, medium, server, iwf, ana } = air({ delayMs: 15 });
  ana.send(server);
  medium.network = { ...medium.network, loss: 1 };
  ana.send(server);
  server.send(iwf);
  clock.advance(100);
  t.deepEqual(server.got, [{ atMs: 15, number: 0, ...at(ana) }]);
  t.deepEqual(times(iwf), [1]);
});

test("jitter covers its whole range and reorders", (t) => {
  const { clock, server, ana } = air({ jitterMs: 40 });
  stream(clock, ana, server, 2000);
  const delays = server.got.map(({ atMs, number }) => atMs - 20 * number);
  t.deepEqual([Math.min(...delays), Math.max(...delays), delays.length], [10, 50, 2000]);
  t.true(numbers(server).some((number, index) => number !== index));
});

for (const [burst, meanRun] of [
  [1, 1 / 0.8],
  [4, 4],
]) {
  test(`20 % loss with burst ${burst} has that rate and that mean run`, (t) => {
    const { clock, server, ana } = air({ loss: 0.2, burst });
    stream(clock, ana, server, 40000);
    const lost = 40000 - server.got.length;
    const runs = numbers(server).filter((number, i, all) => number > all[i - 1] + 1).length;
    t.true(Math.abs(lost / 40000 - 0.2) < 0.015, `${lost} lost`);
    t.true(Math.abs(lost / runs / meanRun - 1) < 0.05, `${runs} runs`);
  });
}

test("a duplicate is whole, though the first copy's handler overwrote it", (t) => {
  const { clock, server, ana } = air({ duplicate: 1 });
  stream(clock, ana, server, 2);
  t.deepEqual(numbers(server), [0, 0, 1, 1]);
});

test("bunches arrive together", (t) => {
  const { clock, server, ana } = air({ bunchMs: 100 });
  stream(clock, ana, server, 7);
  t.deepEqual(times(server), [100, 100, 100, 100, 100, 200, 200]);
});

test("a stall holds what is already on the air too, and keeps the order", (t) => {
  const { clock, medium, server, ana } = air();
  ana.send(server, 9);
  medium.stall(50);
  stream(clock, ana, server, 4);
  t.deepEqual(times(server), [50, 50, 50, 50, 70]);
  t.deepEqual(numbers(server), [9, 0, 1, 2, 3]);
});

test("multicast is lost for each receiver on its own, and is observed once", (t) => {
  const { clock, medium, ana, ben, cy } = air({ loss: 0.5 });
  let sent = 0;
  medium.observe({ sent: () => sent++ });
  stream(clock, ana, GROUP, 2000);
  const both = numbers(ben).filter((number) => numbers(cy).includes(number)).length;
  t.true(Math.abs(both - 500) < 60, `${both}`);
  t.deepEqual([sent, ana.got.length], [2000, 0]);
});

test("cut users reach only each other, with their links up, until restored", (t) => {
  const { clock, medium, server, ana, ben, cy } = air();
  medium.cut(["ana", "ben"]);
  ana.send(GROUP, 1);
  server.send(ben, 2);
  t.truthy(ana.link.address());
  medium.restore(["ana"]);
  ana.send(GROUP, 3);
  clock.advance(100);
  t.deepEqual([ben, cy, server].map(numbers), [[1], [3], [3]]);
});

test("a block is one way", (t) => {
  const { clock, medium, ana, ben } = air();
  medium.block("ana", "ben");
  ana.send(ben, 1);
  ben.send(ana, 2);
  medium.unblock("ana", "ben");
  ana.send(ben, 3);
  clock.advance(100);
  t.deepEqual([ana, ben].map(numbers), [[2], [3]]);
});

test("range parts only nodes that both have a position", (t) => {
  const { clock, medium, server, ana, ben, cy } = air({ rangeM: 50 });
  medium.move("ana", [0, 0]);
  medium.move("ben", [30, 40]);
  medium.move("cy", [30, 41]);
  ana.send(GROUP, 1);
  clock.advance(100);
  t.deepEqual([ben, cy, server].map(numbers), [[1], [], [1]]);
});

test("a roam drops the link and brings a new address, and sockets outlive it", (t) => {
  const { clock, medium, server, ana } = air();
  const old = at(ana);
  const changes = [];
  ana.link.watch(() => changes.push([clock.nowMs(), ana.link.address()]));
  server.send(ana, 1);
  medium.roam("ana", 100);
  medium.roam("ana", 200);
  ana.send(server, 2);
  clock.advance(300);
  server.send(old, 3);
  server.send(ana, 4);
  server.send(GROUP, 5);
  clock.advance(100);
  t.deepEqual(changes, [
    [0, undefined],
    [200, "10.0.0.6"],
  ]);
  t.deepEqual([ana, server].map(numbers), [[4, 5], []]);
});

test("a NAT lets in only answers, to the address and port that it showed", (t) => {
  const { clock, medium, server, iwf, ana } = air();
  medium.putBehindNat("ana");
  ana.send(server);
  clock.advance(100);
  const [outside] = server.got;
  server.send(ana, 1);
  iwf.send(outside, 2);
  server.send(outside, 3);
  clock.advance(100);
  medium.putBehindNat("ana");
  server.send(outside, 4);
  clock.advance(100);
  t.deepEqual(numbers(ana), [3]);
  t.not(outside.port, PORT);
});

test("a forgotten membership is back once the link renews it", (t) => {
  const { clock, medium, ana, ben } = air();
  medium.forgetMulticast("ben");
  ana.send(GROUP, 1);
  ana.send(ben, 2);
  clock.advance(MEMBERSHIP_RENEWAL_MS);
  ana.send(GROUP, 3);
  clock.advance(100);
  t.deepEqual(numbers(ben), [2, 3]);
});

test("a closed socket sends and gets nothing, and leaves its groups", (t) => {
  const { clock, ana, ben } = air();
  t.throws(() => ben.link.open(PORT, () => {}), { message: /already has port/ });
  ben.socket.close();
  ben.link.open(PORT, () => t.fail());
  ben.send(ana);
  ana.send(GROUP);
  clock.advance(100);
  t.deepEqual([ana, ben].map(numbers), [[], []]);
});
