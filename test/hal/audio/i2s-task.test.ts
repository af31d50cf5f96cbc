// The real I2S task, resampler and rings, on a model of the driver.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { testWith } from "../../support/outside.js";
import { scratch } from "../../support/scratch.js";
import { amplitudeAt, isSilent, peakOf, sine } from "../../support/signals.js";
import { compiled } from "./compile.js";

const HEADERS = "driver/gpio driver/i2s_std esp_attr esp_err freertos/FreeRTOS freertos/task";
const SOURCES = [
  "hal/esp32/keyup-i2s.c",
  "hal/audio/keyup-resample.c",
  "test/hal/audio/driver-model.c",
];
const definesOf = (folder) =>
  JSON.parse(readFileSync(join(PACKAGE_ROOT, folder, "manifest.json"), "utf8")).defines;
/** The CoreS3's, which the SDK's target gives. */
const SHARED_CLOCKS = {
  audioIn: { i2s: { num: 1, bck_pin: 34, lr_pin: 33, mck_pin: 0, datain: 14 } },
  audioOut: { i2s: { num: 1, bck_pin: 34, lr_pin: 33, mck_pin: 0, dataout_pin: 13 } },
};

/** Returns a function that says one second at the left microphone, and gives what came of it. */
function boardWith(t, defines) {
  const folder = scratch(t);
  const lines = ["audioIn", "audioOut"].flatMap((side) =>
    Object.entries({ ...definesOf("hal/esp32")[side].i2s, ...defines[side].i2s }).map(
      ([name, value]) => `#define ${`MODDEF_${side}_I2S_${name}`.toUpperCase()} (${value})\n`,
    ),
  );
  writeFileSync(join(folder, "mc.defines.h"), lines.join(""));
  for (const path of HEADERS.split(" ").map((name) => join(folder, `${name}.h`))) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '#include "driver-model.h"\n');
  }
  const run = compiled(t, [`-I${folder}`, "-Ihal/esp32", "-Itest/hal/audio", ...SOURCES]);
  return (say, ...options) => {
    const frames = Int16Array.from({ length: 96000 }, (_, at) => (at % 2 ? 32767 : say(at / 2)));
    const output = run(frames, ...options);
    const [left, right] = [0, 1].map((side) =>
      output.slice(12, -1).filter((_, at) => at % 2 === side),
    );
    t.true(Buffer.copyBytesFrom(left).equals(Buffer.copyBytesFrom(right)));
    const setUp = { in: [...output.subarray(0, 6)], out: [...output.subarray(6, 12)] };
    return { setUp, played: left, underruns: output.at(-1) };
  };
}

const tone = (hz, amplitude = 8000) => sine(hz, amplitude, 48000);
const steady = ({ played }) => played.subarray(9600);
const gainDb = (result, hz) => 20 * Math.log10(amplitudeAt(steady(result), hz, 48000) / 8000);

testWith(["gcc"], "the plain board: two buses, 32-bit slots for the INMP441, and its gain", (t) => {
  const say = boardWith(t, definesOf("hal/boards/esp32s3"));
  const result = say(tone(1000, 2000), 8000);
  // kHz, bits in a slot, and the pins of the master clock, the bit clock, the word clock and the data.
  t.deepEqual(result.setUp, { in: [48, 32, -1, 5, 4, 6], out: [48, 16, -1, 15, 16, 7] });
  t.true(Math.abs(gainDb(result, 1000)) < 0.1);
  const loud = steady(say(tone(100, 30000), 16000));
  t.true(loud.every((sample, at) => at === 0 || Math.abs(sample - loud[at - 1]) < 3000));
});

testWith(["gcc"], "shared clocks: each rate's band goes through, and nothing else", (t) => {
  const say = boardWith(t, SHARED_CLOCKS);
  t.deepEqual(say(tone(0), 8000).setUp, {
    in: [48, 16, 0, 34, 33, 14],
    out: [48, 16, 0, 34, 33, 13],
  });
  for (const scale of [1, 2]) {
    const through = (hz) => say(tone(hz * scale), 8000 * scale);
    for (const hz of [150, 1000, 3000]) {
      const result = through(hz);
      t.true(Math.abs(gainDb(result, hz * scale)) < 0.1);
      t.true(gainDb(result, (8000 - hz) * scale) < -55, "no image");
    }
    // This has been through both filters.
    t.true(gainDb(through(3500), 3500 * scale) > -3.5);
    for (const hz of [5000, 7000, 11500]) t.true(peakOf(steady(through(hz))) < 16);
  }
});

testWith(["gcc"], "a stall of 30 ms is not heard, and a longer one is counted", (t) => {
  const say = boardWith(t, SHARED_CLOCKS);
  const held = (...periods) => say(tone(430), 16000, ...periods);
  const calm = held();
  for (const from of [100, 101, 102, 103]) {
    const { played, underruns } = held(0, 0, from, 6);
    t.true(underruns === 0 && played.every((sample, at) => sample === calm.played[at]));
  }
  t.is(held(0, 0, 100, 20).underruns, 1);
  // The task itself waits while the flash is written. DMA must not play its two buffers over and over.
  const { played, underruns } = held(100, 10);
  t.is(underruns, 1);
  t.true(isSilent(played.subarray(102 * 240, 109 * 240)));
  t.true(amplitudeAt(played.subarray(150 * 240), 430, 48000) > 7900);
});

testWith(["gcc"], "a bus that is stopped, with DMA in either buffer, starts again whole", (t) => {
  const say = boardWith(t, SHARED_CLOCKS);
  for (const period of [10, 11]) {
    const result = say(tone(1000), 16000, 0, 0, 0, 0, period);
    t.true(Math.abs(gainDb(result, 1000)) < 0.1);
    t.is(result.underruns, 0);
  }
});

testWith(["gcc"], "a board whose audio cannot work is refused as it is compiled", (t) => {
  for (const [change, message] of [
    [{ pdm: 1 }, /not PDM/],
    [{ lr_pin: 4 }, /share both bck_pin and lr_pin/],
    [{ multiplier: 1000 }, /multiplier must be from 1 to 256/],
  ]) {
    const audioIn = { i2s: { ...SHARED_CLOCKS.audioIn.i2s, ...change } };
    t.throws(() => boardWith(t, { ...SHARED_CLOCKS, audioIn }), { message });
  }
});
