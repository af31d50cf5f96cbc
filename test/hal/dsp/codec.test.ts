import { execFileSync } from "node:child_process";
import test from "ava";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { newCoder } from "../../../hal/ports/dsp.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { testWith } from "../../support/outside.js";
import { amplitudeAt, sine } from "../../support/signals.js";

const dsp = new PortableDsp();
const [PCMU, PCMA, G722] = [0, 8, 9];
const samplesOf = (length, sound) => Int16Array.from({ length }, (_, at) => sound(at));

/** Both work in pieces of uneven length, as a stream would. */
function encoded(type, samples, rateHz) {
  const [state, each] = [newCoder(rateHz), rateHz / 8000];
  const bytes = new Uint8Array(samples.length / each);
  for (let at = 0; at < bytes.length; at += 77) {
    dsp.encode(type, samples, at * each, bytes, at, Math.min(77, bytes.length - at), state);
  }
  return bytes;
}

function decoded(type, bytes, rateHz) {
  const [state, each] = [newCoder(rateHz), rateHz / 8000];
  const samples = new Int16Array(bytes.length * each);
  for (let at = 0; at < bytes.length; at += 91) {
    dsp.decode(type, bytes, at, samples, at * each, Math.min(91, bytes.length - at), state);
  }
  return samples;
}

function ffmpeg(from, to, input) {
  const args = ["-v", "error", ...from, "-i", "pipe:0", ...to, "pipe:1"];
  return execFileSync("ffmpeg", args, { input, maxBuffer: 2 ** 24 });
}

/** A second each of what strains a codec: sweeps, full-scale squares, noise at every level. */
function hardSound() {
  const random = new SeededRandom(1, "g722");
  const any = () => random.below(65536) - 32768;
  const sounds = [
    (at) => 20000 * Math.sin((Math.PI * at * at) / 32000),
    () => 0,
    (at) => (Math.floor(at / (1 + (at >> 8))) % 2 ? 32767 : -32768),
    (at) => any() >> (at >> 10),
    (at) => (at % 997 === 0 ? 32767 : -300),
    (at) => (at & 2048 ? 32767 : -32768),
    (at) => sine(130, 9000, 16000)(at) * Math.sin(at / 900) + (any() >> 9),
  ];
  return samplesOf(16000 * sounds.length, (at) => sounds[Math.floor(at / 16000)](at % 16000));
}

testWith(["ffmpeg"], "G.722 encodes to ffmpeg's bits", (t) => {
  const samples = hardSound();
  const theirs = ffmpeg(["-f", "s16le", "-ar", "16000", "-ac", "1"], ["-f", "g722"], samples);
  t.is(theirs.length, 56000);
  t.true(theirs.equals(encoded(G722, samples, 16000)));
});

testWith(["ffmpeg"], "G.722 decodes to ffmpeg's samples, even from codes at random", (t) => {
  const random = new SeededRandom(1, "codes");
  const rubbish = Uint8Array.from({ length: 16000 }, () => random.below(256));
  const runs = Uint8Array.from({ length: 256 * 100 }, (_, at) => at / 100);
  const bytes = Buffer.concat([encoded(G722, hardSound(), 16000), rubbish, runs]);
  const theirs = new Int16Array(
    Uint8Array.from(ffmpeg(["-f", "g722"], ["-f", "s16le"], bytes)).buffer,
  );
  const ours = decoded(G722, bytes, 16000);
  t.is(theirs.length, ours.length);
  t.is(
    ours.findIndex((sample, at) => sample !== theirs[at]),
    -1,
  );
});

/** The gain in dB from a tone at `hz` to what comes out at `outHz`. */
function gainDb(type, fromRateHz, toRateHz, hz, outHz = hz) {
  const tone = samplesOf(fromRateHz / 4, sine(hz, 8000, fromRateHz));
  const out = decoded(type, encoded(type, tone, fromRateHz), toRateHz);
  return 20 * Math.log10(amplitudeAt(out.subarray(400), outHz, toRateHz) / 8000);
}

test("G.722 carries 50 Hz to 7 kHz", (t) => {
  for (const hz of [50, 1000, 4500, 7000]) t.true(Math.abs(gainDb(G722, 16000, 16000, hz)) < 0.5);
});

test("every codec takes and gives either rate, flat to 3.4 kHz", (t) => {
  for (const type of [PCMU, PCMA, G722]) {
    for (const [from, to] of [
      [8000, 16000],
      [16000, 8000],
    ]) {
      for (const hz of [300, 3400]) t.true(Math.abs(gainDb(type, from, to, hz)) < 0.3);
    }
  }
});

test("changing the rate folds nothing into the band, and adds no image", (t) => {
  for (const type of [PCMU, G722]) {
    t.true(gainDb(type, 16000, 8000, 4700, 3300) < -45);
    t.true(gainDb(type, 8000, 16000, 2900, 5100) < -45);
  }
});

test("decoding goes round the end of a ring", (t) => {
  const bytes = encoded(G722, samplesOf(320, sine(900, 8000, 16000)), 16000);
  const ring = new Int16Array(320);
  dsp.decode(G722, bytes, 0, ring, 219, 160, newCoder(16000));
  t.deepEqual([...ring.subarray(219), ...ring.subarray(0, 219)], [...decoded(G722, bytes, 16000)]);
});

test("a ring is never given the value that marks a gap", (t) => {
  const bytes = encoded(G722, hardSound(), 16000);
  const ring = new Int16Array(2 * bytes.length);
  dsp.decode(G722, bytes, 0, ring, 0, bytes.length, newCoder(16000, true));
  t.deepEqual([decoded(G722, bytes, 16000).includes(-32768), ring.includes(-32768)], [true, false]);
});

test("G.722 without a state is refused", (t) => {
  const refused = { instanceOf: RangeError };
  t.throws(() => dsp.encode(G722, new Int16Array(2), 0, new Uint8Array(1), 0, 1), refused);
});
