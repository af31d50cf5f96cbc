import test from "ava";
import { PortableRings } from "../../../hal/audio/rings.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { testWith } from "../../support/outside.js";
import { amplitudeAt, isSilent, sine, steepestStep } from "../../support/signals.js";
import { compiled } from "./compile.js";

const CALLS = {
  open: (rings, [rateHz]) => rings.open(rateHz),
  setCapturing: (rings, [on]) => rings.setCapturing(on === 1),
  setPlaying: (rings, [on]) => rings.setPlaying(on === 1),
  read: (rings, block) => rings.read(block),
  write: (rings, block) => rings.write(block, block.length),
  capture: (rings, period) => rings.capture(period),
  play: (rings, period) => rings.play(period),
};

/** The script runs ahead of the bus and falls behind it by turns, so the rings fill and run dry. */
function* drawCalls(random, rateHz) {
  const period = rateHz / 200;
  const sounds = [
    () => 0,
    () => random.below(65536) - 32768,
    (at) => (at % 7 < 3 ? 32767 : -32768),
  ];
  const sound = (length) => {
    const make = sounds[random.below(3)];
    return Int16Array.from({ length }, (_, at) => make(at));
  };
  yield ["open", Int16Array.of(rateHz)];
  for (let step = 0; step < 4000; step++) {
    const isBusy = (step >> 7) % 2 === 0;
    for (const name of ["setCapturing", "setPlaying"]) {
      if (random.chance(0.01)) yield [name, Int16Array.of(random.chance(0.7) ? 1 : 0)];
    }
    if (random.chance(isBusy ? 0.7 : 0.1)) yield ["write", sound(random.below(4 * period + 1))];
    if (random.chance(isBusy ? 0.5 : 0.05)) yield ["read", new Int16Array(4 * period)];
    yield ["capture", sound(period)];
    yield ["play", sound(period)];
  }
}

testWith(["gcc"], "the C gives its twin's bits, across the wrap of its counts", (t) => {
  const replay = compiled(t, ["test/hal/audio/replay.c"]);
  for (const rateHz of [8000, 16000]) {
    const rings = new PortableRings();
    const [input, expected] = [[], []];
    let mostQueued = 0;
    for (const [name, samples] of drawCalls(new SeededRandom(rateHz), rateHz)) {
      input.push(Object.keys(CALLS).indexOf(name), samples.length, ...samples);
      const result = CALLS[name](rings, samples) ?? 0;
      expected.push(...samples, result, rings.unread(), rings.queued(), rings.underruns());
      expected.push(rings.wantScript());
      mostQueued = Math.max(mostQueued, rings.queued());
    }
    const answers = replay(Int16Array.from(input));
    t.is(
      expected.findIndex((value, at) => Number(value) !== answers[at]),
      -1,
    );
    t.true(rings.underruns() > 20 && mostQueued > 2000);
  }
});

for (const rateHz of [8000, 16000]) {
  const perMs = rateHz / 1000;
  const vowel = (ms) =>
    Int16Array.from({ length: ms * perMs }, (_, at) => sine(125, 8000, rateHz)(at));

  /** Rings that have 40 ms of a vowel queued. `play` gives what the bus takes in so many ms. */
  const sounding = () => {
    const rings = new PortableRings();
    rings.open(rateHz);
    rings.setPlaying(true);
    rings.write(vowel(40), 40 * perMs);
    const play = (ms) => {
      const played = new Int16Array(ms * perMs);
      for (let at = 0; at < played.length; at += 5 * perMs) {
        rings.play(played.subarray(at, at + 5 * perMs));
      }
      return played;
    };
    return { rings, play };
  };

  test(`${rateHz} Hz: an underrun counts once, keeps the pitch, and dies away in 40 ms`, (t) => {
    const { rings, play } = sounding();
    const played = play(100);
    t.is(rings.underruns(), 1);
    t.true(amplitudeAt(played.subarray(40 * perMs, 56 * perMs), 125, rateHz) > 6000);
    t.true(isSilent(played.subarray(80 * perMs)));
    t.true(steepestStep(played) < 7000 / perMs);
  });

  test(`${rateHz} Hz: a stop fades out in 5 ms, and neither it nor a silence is an underrun`, (t) => {
    const { rings, play } = sounding();
    const before = play(30);
    rings.setPlaying(false);
    const after = play(20);
    t.true(steepestStep([...before, ...after]) < 7000 / perMs);
    t.true(isSilent(after.subarray(5 * perMs)));
    rings.setPlaying(true);
    rings.write(new Int16Array(10 * perMs), 10 * perMs);
    t.true(isSilent(play(50)));
    t.is(rings.underruns(), 0);
  });
}
