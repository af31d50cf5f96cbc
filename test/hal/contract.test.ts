// What hal/ports promises, held against the virtual board and against the device's ports.
import test from "ava";
import { VirtualBoard } from "../../host-sim/simulator/board/virtual-board.js";
import { Medium } from "../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { esp32Ports } from "./doubles/esp32.js";
import { Air } from "./doubles/network.js";

const GROUP = "239.1.2.3";
const LOUD = 10000;

/** Each makes boards on one network. `speak` sets the sound by time; `loudMs` is when it played. */
const MAKERS = {
  virtual(scheduler) {
    const medium = new Medium(scheduler);
    let count = 0;
    return (fullDuplex) => {
      const name = `user${count++}`;
      const link = medium.attach(name);
      const board = new VirtualBoard({
        clock: scheduler,
        link,
        random: new SeededRandom(1),
        fullDuplex,
      });
      const loudMs = [];
      board.audio.loudspeaker.onSound = (block, length, at) =>
        noteLoud(loudMs, block, length, at / 8, 8);
      const speak = (sound) => {
        board.audio.microphone.source = (block, length, at) => {
          for (let i = 0; i < length; i++) block[i] = sound((at + i) / 8);
        };
      };
      return Object.assign(board, { loudMs, speak, roam: () => medium.roam(name, 500) });
    };
  },
  "Wi-Fi": (scheduler) => deviceMaker(scheduler, false),
  "ESP-NOW": (scheduler) => deviceMaker(scheduler, true),
};

function deviceMaker(scheduler, espNow) {
  const air = new Air(scheduler);
  return (fullDuplex) => {
    const board = esp32Ports(air, { espNow, fullDuplex });
    const loudMs = [];
    board.i2s.onPlay = (played, atMs) => noteLoud(loudMs, played, played.length, atMs, 8);
    const speak = (sound) => Object.assign(board.i2s, { source: sound });
    return { ...board, loudMs, speak, roam: () => board.host.drop() };
  };
}

function noteLoud(loudMs, samples, count, atMs, perMs) {
  for (let i = 0; i < count; i++) if (samples[i] > LOUD / 2) loudMs.push(atMs + i / perMs);
}

function contract(title, body, kinds = ["virtual", "Wi-Fi"]) {
  for (const kind of kinds) {
    test(`${kind === "virtual" ? "virtual board" : `device on ${kind}`}: ${title}`, (t) => {
      const time = new Scheduler();
      const make = MAKERS[kind](time);
      const boards = [make(false), make(true), make(false)];
      time.advance(1000);
      body(t, time, ...boards);
    });
  }
}

function listen(board, port) {
  const got = [];
  const socket = board.link.open(port, (bytes, address, from) =>
    got.push([[...bytes], address, from]),
  );
  return Object.assign(socket, { got });
}

contract(
  "the clock counts whole ms from power-on, for days",
  (t, time, { clock }) => {
    t.is(clock.nowMs(), 1000);
    const laterMs = 2 * 86400000;
    let rangAtMs = 0;
    clock.alarm(() => (rangAtMs = clock.nowMs())).set(laterMs);
    time.advanceTo(laterMs + 5);
    t.deepEqual([rangAtMs, clock.nowMs()], [laterMs, laterMs + 5]);
  },
  ["virtual", "ESP-NOW"],
);

contract(
  "an alarm rings once, at its latest time, and never from inside set",
  (t, time, { clock }) => {
    const rang = [];
    const [late, past, cancelled, moved] = ["late", "past", "cancelled", "moved"].map((name) =>
      clock.alarm(() => rang.push([name, clock.nowMs()])),
    );
    late.set(1030.5);
    cancelled.set(1010);
    moved.set(1005);
    moved.set(1020);
    cancelled.set(Number.POSITIVE_INFINITY);
    past.set(0);
    t.deepEqual(rang, []);
    time.advance(1);
    t.is(rang.shift()[0], "past");
    time.advance(100);
    t.deepEqual(rang, [
      ["moved", 1020],
      ["late", 1031],
    ]);
  },
);

contract(
  "capture comes in blocks of 20 ms, and says how much is still to come",
  (t, time, board) => {
    const { audio } = board;
    let delivered = 0;
    audio.startCapture((_block, count) => {
      t.is(count, 160);
      delivered += count;
    });
    t.is(delivered, 0);
    for (let sinceMs = 1; sinceMs <= 100; sinceMs++) {
      time.advance(1);
      const spare = audio.undeliveredSamples() - (8 * sinceMs - delivered);
      t.true(spare >= 0 && spare <= 8 * 6);
    }
  },
);

contract(
  "what is queued plays whole, even during capture, and then fill is asked",
  (t, time, board) => {
    const { audio } = board;
    const askedAtMs = [];
    audio.startCapture(() => {});
    audio.startPlayback((block) => {
      block.fill(0);
      askedAtMs.push(time.nowMs());
    });
    audio.queue(new Int16Array(320).fill(LOUD, 160), 320);
    t.is(audio.queuedSamples(), 320);
    time.advance(50);
    t.deepEqual([board.loudMs[0], board.loudMs.length], [1020 + audio.playbackDelayMs, 160]);
    t.deepEqual([askedAtMs, audio.underruns()], [[1035, 1045], 0]);
  },
);

contract("handlers may switch sides, many times over", (t, time, board) => {
  const { audio } = board;
  let switches = 0;
  const talk = () =>
    audio.startCapture(() => {
      audio.stopCapture();
      audio.startPlayback((block) => {
        block.fill(0);
        audio.stopPlayback();
        if (++switches < 50) talk();
      });
    });
  talk();
  time.advance(5000);
  t.is(switches, 50);
});

contract("nothing of one transmission leaks into the next", (t, time, board) => {
  board.speak((atMs) => (atMs < 1108 ? LOUD : 0));
  board.audio.startCapture(() => {});
  time.advance(108);
  board.audio.stopCapture();
  const heard = [];
  board.audio.startCapture((block, count) => heard.push(...block.subarray(0, count)));
  time.advance(100);
  t.true(heard.length > 0 && heard.every((sample) => sample === 0));
});

contract("storage keeps a copy of exactly the bytes it is given", (t, _time, { storage }) => {
  const bytes = Uint8Array.of(1, 2, 3, 4);
  t.is(storage.read("fifteen-letters"), undefined);
  t.true(storage.write("fifteen-letters", bytes.subarray(1, 3)));
  bytes.fill(0);
  t.deepEqual(storage.read("fifteen-letters"), Uint8Array.of(2, 3));
});

const LINKS = Object.keys(MAKERS);

contract(
  "a datagram reaches one port of one node, and says where it is from",
  (t, time, a, b, c) => {
    const [from, to, otherPort, otherNode] = [
      listen(a, 5),
      listen(b, 6),
      listen(b, 7),
      listen(c, 6),
    ];
    const bytes = Uint8Array.of(9, 1, 2, 9);
    from.send(bytes.subarray(1, 3), { address: b.link.address(), port: 6 });
    bytes.fill(0);
    time.advance(100);
    t.deepEqual([to.got, otherPort.got, otherNode.got], [[[[1, 2], a.link.address(), 5]], [], []]);
  },
  LINKS,
);

contract(
  "multicast reaches members, for as long as they are open",
  (t, time, a, b, c) => {
    const [from, member, stranger] = [a, b, c].map((board) => listen(board, 8809));
    member.join(GROUP);
    for (const waitMs of [100, 600000]) {
      time.advance(waitMs);
      from.send(Uint8Array.of(1), { address: GROUP, port: 8809 });
    }
    time.advance(100);
    member.close();
    member.send(Uint8Array.of(3), { address: a.link.address(), port: 8809 });
    const reopened = listen(b, 8809);
    from.send(Uint8Array.of(2), { address: GROUP, port: 8809 });
    time.advance(100);
    t.deepEqual(
      [member, stranger, reopened, from].map(({ got }) => got.length),
      [2, 0, 0, 0],
    );
  },
  LINKS,
);

contract(
  "a handler may close its socket with datagrams still waiting",
  (t, time, a, b) => {
    let count = 0;
    const socket = b.link.open(6, () => {
      count++;
      socket.close();
    });
    const from = listen(a, 5);
    for (let i = 0; i < 5; i++) from.send(Uint8Array.of(i), { address: b.link.address(), port: 6 });
    time.advance(100);
    t.is(count, 1);
  },
  LINKS,
);

contract("sockets and memberships outlive a drop and a new address", (t, time, a, b) => {
  const [from, member] = [listen(a, 8809), listen(b, 8809)];
  const addresses = [b.link.address()];
  member.join(GROUP);
  b.link.watch(() => addresses.push(b.link.address()));
  b.roam();
  time.advance(10);
  t.notThrows(() => member.send(Uint8Array.of(0), { address: GROUP, port: 8809 }));
  time.advance(2000);
  from.send(Uint8Array.of(1), { address: GROUP, port: 8809 });
  time.advance(100);
  t.deepEqual(addresses.map(Boolean), [true, false, true]);
  t.not(addresses[2], addresses[0]);
  t.is(member.got.length, 1);
});
