import { execFileSync } from "node:child_process";
import {
  CODER_STATE_LENGTH,
  LEVEL_STATE_LENGTH,
  MAX_GAIN,
  MISSING,
  PLAYOUT_STATE_LENGTH,
} from "../../../hal/ports/dsp.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { testWith } from "../../support/outside.js";
import { scratch } from "../../support/scratch.js";
import { noise } from "../../support/signals.js";
import { voiceRig } from "../../support/voice-rig.js";
import { compileReplay, FUNCTIONS, recordingDsp } from "./native-dsp.js";

const SANITIZED = ["-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

function assertSameInC(t, calls) {
  const answers = execFileSync(compileReplay(scratch(t), SANITIZED), {
    input: Buffer.concat(calls.map((call) => call.input)),
    maxBuffer: 2 ** 28,
    // The DSP allocates nothing, and the leak checker cannot run in every container.
    env: { ...process.env, ASAN_OPTIONS: "detect_leaks=0" },
  });
  let at = 0;
  const differing = calls.findIndex(({ output }) => {
    at += output.length;
    return !output.equals(answers.subarray(at - output.length, at));
  });
  t.is(differing, -1, `call ${differing} of ${calls[differing]?.name}`);
  t.is(answers.length, at);
}

/** Arguments that are mostly valid, with arrays that are often only just long enough. */
function randomArguments(random) {
  const pick = (...values) => values[random.below(values.length)];
  const upTo = (most) => pick(0, most, random.below(most + 1), random.below(most + 1));
  const any = () => random.below(65536) - 32768;
  const samples = (length) => {
    const period = 1 + random.below(130);
    const square = (_, at) => (Math.floor(at / period) % 2 ? 32767 : -32768);
    const extreme = () => pick(32767, -32767, -32768);
    return Int16Array.from(
      { length },
      pick(any, square, extreme, () => any() >> 8),
    );
  };
  const bytes = (length) => Uint8Array.from({ length }, any);
  const state = (length) =>
    random.chance(0.5) ? samples(length).fill(0, 0, 1 + random.below(2)) : samples(length);
  const gain = () => upTo(2 * MAX_GAIN) - MAX_GAIN;
  const scale = pick(1, 2);
  const rateHz = 8000 * scale;
  const ring = samples(480 * scale + upTo(100)).map((sample) => Math.max(sample, -32767));
  const at = upTo(ring.length - 1);
  for (let gap = upTo(400 * scale); gap > 0; gap--)
    ring[(at - gap + ring.length) % ring.length] = MISSING;
  const [from, to, count, type] = [upTo(3), upTo(3), upTo(400), pick(0, 8, 9)];
  const length = count + upTo(32767 - count);
  const playout = state(PLAYOUT_STATE_LENGTH * scale);
  const coder = state(CODER_STATE_LENGTH).fill(scale - 1, 0, 1);
  const coders = type === 9 || scale === 2 ? [coder] : pick([], [coder]);
  const frame = 1 + upTo(319);
  return {
    encode: () => [
      type,
      samples(from + count * scale),
      from,
      bytes(to + count),
      to,
      count,
      ...coders,
    ],
    decode: () => [
      type,
      bytes(from + count),
      from,
      samples(Math.max(count * scale, to + 1)),
      to,
      count,
      ...coders,
    ],
    level: () => [state(LEVEL_STATE_LENGTH), samples(frame), frame, rateHz],
    copyBytes: () => [bytes(from + count), from, bytes(to + count), to, count],
    copySamples: () => [samples(from + count), from, samples(to + count), to, count],
    mix: () => [samples(from + count), from, samples(to + count), to, count, gain(), gain()],
    tone: () => [samples(to + count), to, count, upTo(3999), upTo(length - count), length, rateHz],
    playOut: () => [
      playout,
      ring,
      upTo(ring.length - 1),
      samples(count),
      count,
      1 + upTo(4095),
      rateHz,
    ],
    shorten: () => [ring, at, rateHz],
    lengthen: () => [playout, ring, at, rateHz],
    spoil: (arg) => (arg.buffer ? arg.slice(1) : pick(arg + 1, -1, 2 ** 31 - 1, -(2 ** 31))),
  };
}

testWith(["gcc"], "the C matches its twin on random, extreme and out-of-range input", (t) => {
  const random = new SeededRandom(1, "dsp");
  const { dsp, calls } = recordingDsp();
  for (let round = 0; round < 600; round++) {
    for (const name of FUNCTIONS) {
      const make = randomArguments(random);
      const args = make[name]();
      const spoilt = random.below(3 * args.length);
      if (spoilt < args.length) args[spoilt] = make.spoil(args[spoilt]);
      try {
        dsp[name](...args);
      } catch (error) {
        if (!(error instanceof RangeError) || spoilt >= args.length) throw error;
      }
    }
  }
  const every = Int16Array.from({ length: 65536 }, (_, value) => value);
  for (const law of [0, 8]) dsp.encode(law, every, 0, new Uint8Array(65536), 0, 65536);
  assertSameInC(t, calls);
  const named = (keep) =>
    FUNCTIONS.filter((name) => calls.some((call) => call.name === name && keep(call)));
  t.deepEqual(
    named((call) => call.result < 0),
    FUNCTIONS,
  );
  t.deepEqual(
    named((call) => call.result > 0),
    ["playOut", "shorten", "lengthen"],
  );
});

testWith(["gcc"], "the C matches its twin through a call on a bad link", (t) => {
  const { dsp, calls } = recordingDsp();
  const rig = voiceRig({ network: { jitterMs: 40, loss: 0.05 }, forMs: 4000 });
  const [ana, ben] = [rig.radio({ say: noise(4000), dsp }), rig.radio({ dsp })];
  ben.listen(ana);
  ben.voice.setVolume(10);
  rig.play({ 0: () => ana.talk(true), 1000: () => rig.medium.stall(500), 3500: ana.finish });
  t.true(ben.voice.counters.scaled > 0);
  assertSameInC(t, calls);
});
