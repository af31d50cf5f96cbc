import { execFileSync } from "node:child_process";
import test from "ava";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { MISSING, PLAYOUT_GAP, PLAYOUT_STATE_LENGTH, UNITY_GAIN } from "../../../hal/ports/dsp.js";
import { testWith } from "../../support/outside.js";
import { isSilent, sine, steepestStep } from "../../support/signals.js";

const dsp = new PortableDsp();
const samplesOf = (length, sound) => Int16Array.from({ length }, (_, at) => sound(at));
const worstError = (samples, sound) =>
  samples.reduce((worst, sample, at) => Math.max(worst, Math.abs(sample - sound(at))), 0);

function sox(from, to, input) {
  const mono = ["-r", "8000", "-c", "1", "-"];
  return execFileSync("sox", ["-V1", "-D", "-t", from, ...mono, "-t", to, ...mono], { input });
}

for (const [name, law, type, bits] of [
  ["PCMU", 0, "ul", 14],
  ["PCMA", 8, "al", 13],
]) {
  testWith(["sox"], `${name} decodes every code as sox does`, (t) => {
    const codes = Uint8Array.from({ length: 256 }, (_, code) => code);
    const samples = new Int16Array(256);
    dsp.decode(law, codes, 0, samples, 0, 256);
    t.deepEqual(Buffer.from(samples.buffer), sox(type, "s16", codes));
    t.false(samples.includes(MISSING));
  });

  // G.711 is defined on 13 or 14 bits. Below those sox rounds, and we truncate.
  testWith(["sox"], `${name} encodes every ${bits}-bit value as sox does`, (t) => {
    const samples = samplesOf(2 ** bits, (value) => value << (16 - bits));
    const codes = Buffer.alloc(samples.length);
    dsp.encode(law, samples, 0, codes, 0, samples.length);
    t.true(codes.equals(sox("s16", type, samples)));
  });
}

test("mixing at unity adds exactly, and saturates", (t) => {
  const target = Int16Array.of(9, 1, 30000, -30000, 9);
  dsp.mix(Int16Array.of(9, 9, -3, 30000, -30000), 2, target, 1, 3, UNITY_GAIN, UNITY_GAIN);
  t.deepEqual([...target], [9, -2, 32767, -32767, 9]);
});

test("a gain ramp is even, and stops one step short of where the next starts", (t) => {
  const target = new Int16Array(4);
  dsp.mix(new Int16Array(4).fill(1000), 0, target, 0, 4, UNITY_GAIN, 0);
  t.deepEqual([...target], [1000, 750, 500, 250]);
});

test("a note is a clean sine with soft edges, however it is cut into blocks", (t) => {
  const note = new Int16Array(400);
  dsp.tone(note, 0, 77, 1400, 0, 400, 8000);
  dsp.tone(note, 77, 323, 1400, 77, 400, 8000);
  const edge = (at) => Math.min(at, 400 - at, 32) / 32;
  t.true(worstError(note, (at) => sine(1400, 32767)(at) * edge(at)) < 32);
});

/** A ring that holds `sound`, of which 400 samples have been played. */
function playing(sound) {
  const ring = samplesOf(2000, sound);
  const state = new Int16Array(PLAYOUT_STATE_LENGTH);
  const play = (at, count) => {
    const out = new Int16Array(count);
    return { missing: dsp.playOut(state, ring, at, out, count, 480), out };
  };
  play(0, 400);
  return { ring, state, play };
}

const vowel = (at) => sine(125, 6000)(at) + sine(375, 3000)(at) + sine(750, 2000)(at);

test("a loss is bridged with the last pitch period, which dies away in the time given", (t) => {
  const { ring, state, play } = playing(vowel);
  ring.fill(MISSING, 400);
  const { missing, out } = play(400, 600);
  t.deepEqual([missing, state[PLAYOUT_GAP]], [600, 600]);
  t.true(worstError(out.subarray(0, 78), (at) => vowel(400 + at)) < 3);
  t.true(isSilent(out.subarray(480)));
});

test("neither end of a loss clicks, wherever in the wave it falls", (t) => {
  const glide = (at) => Math.round(8000 * Math.sin(at * 0.1 + at * at * 0.00002));
  for (let start = 410; start < 480; start += 3) {
    const { ring, play } = playing(glide);
    ring.fill(MISSING, start, start + 160);
    t.true(steepestStep(play(400, 400).out) < 1600);
  }
});

test("shortening and lengthening move by whole periods, and leave a steady sound as it was", (t) => {
  for (const scale of [
    ({ ring }) => dsp.shorten(ring, 400),
    ({ ring, state }) => -dsp.lengthen(state, ring, 400),
  ]) {
    const stream = playing(vowel);
    const by = scale(stream);
    t.is(Math.abs(by), 64);
    t.true(worstError(stream.play(400 + by, 400).out, (at) => vowel(400 + at)) < 3);
  }
});

test("nothing is spliced next to a gap", (t) => {
  const { ring, state } = playing(vowel);
  ring[420] = MISSING;
  t.deepEqual([dsp.shorten(ring, 400), dsp.lengthen(state, ring, 400)], [0, 0]);
});

test("a call that is out of range throws and changes nothing", (t) => {
  const target = new Int16Array(10);
  t.throws(() => dsp.decode(0, new Uint8Array(11), 0, target, 1, 11), { instanceOf: RangeError });
  t.true(isSilent(target));
});
