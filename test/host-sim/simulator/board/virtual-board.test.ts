import test from "ava";
import { VirtualBoard } from "../../../../host-sim/simulator/board/virtual-board.js";
import { Medium } from "../../../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";

function bench(options = {}) {
  const clock = new Scheduler();
  const medium = new Medium(clock);
  const ports = { clock, link: medium.attach("ana"), random: new SeededRandom(1), ...options };
  clock.advance(1000);
  const board = new VirtualBoard(ports);
  return { clock, medium, ports, board, audio: board.audio };
}

test("capture is unbroken, in blocks of 20 ms that come as they end", (t) => {
  const { clock, audio } = bench();
  audio.microphone.source = (block, count, atSample) => {
    for (let i = 0; i < count; i++) block[i] = atSample + i;
  };
  const [samples, counts, delaysMs] = [[], [], []];
  audio.startCapture((block, count) => {
    samples.push(...block.subarray(0, count));
    counts.push(count);
    delaysMs.push(clock.nowMs() - block[0] / 8);
  });
  clock.advance(1000);
  t.deepEqual(counts.slice(0, 3), [160, 160, 160]);
  t.true(samples.every((sample, index) => sample === 8000 + index));
  t.is(Math.ceil(Math.max(...delaysMs)), 20);
});

for (const ppm of [1000, -1000]) {
  test(`${ppm} ppm moves the timers and both sample clocks, without a click`, (t) => {
    const { clock, board, audio } = bench({ fullDuplex: true });
    const sine = (at) => 8000 * Math.sin(at / 10);
    const [captured, played] = [[], []];
    let [filled, rangAtMs] = [0, 0];
    board.clock.alarm(() => (rangAtMs = clock.nowMs())).set(50_000);
    board.setDrift(ppm);
    audio.microphone.source = (block, count, at) => {
      for (let i = 0; i < count; i++) block[i] = sine(at + i);
    };
    audio.loudspeaker.onSound = (block, count) => played.push(...block.subarray(0, count));
    audio.startCapture((block, count) => captured.push(...block.subarray(0, count)));
    audio.startPlayback((block, count) => {
      for (let i = 0; i < count; i++) block[i] = sine(filled++);
    });
    clock.advance(100_000);
    t.true(Math.abs(rangAtMs - (51_000 - ppm / 20)) <= 1);
    for (const count of [captured.length, filled]) {
      t.true(Math.abs(count - (800_000 + 0.8 * ppm)) <= 160, `${count}`);
    }
    for (const samples of [captured, played]) {
      t.true(samples.every((sample, i) => i === 0 || Math.abs(sample - samples[i - 1]) < 810));
    }
  });
}

test("after a power cut nothing of the old firmware runs, and only storage is left", (t) => {
  const { clock, medium, ports, board, audio } = bench();
  const never = () => t.fail();
  board.storage.write("volume", Uint8Array.of(5));
  board.clock.alarm(never).set(10);
  board.link.open(5060, never);
  board.link.watch(never);
  board.buttons.ptt.watch(never);
  audio.startCapture(never);
  board.powerOff();
  board.buttons.ptt.press();
  medium.roam("ana", 10);
  clock.advance(100);
  const next = new VirtualBoard({ ...ports, storage: board.storage });
  t.notThrows(() => next.link.open(5060, never));
  t.is(next.clock.nowMs(), 0);
  t.deepEqual(next.storage.read("volume"), Uint8Array.of(5));
});

test("a torn write fails and leaves a part, once", (t) => {
  const { storage } = bench().board;
  storage.tearNextWrite(1);
  t.false(storage.write("key", Uint8Array.of(1, 2, 3)));
  t.deepEqual(storage.read("key"), Uint8Array.of(1, 0xff, 0xff));
  t.true(storage.write("key", Uint8Array.of(1, 2, 3)));
});
