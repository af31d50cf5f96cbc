import { join } from "node:path";
import test from "ava";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { LEVEL_STATE_LENGTH } from "../../../hal/ports/dsp.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { readClip } from "../../../host-sim/files/sound/wav.js";
import { atLevel, dbfs, noise, peakOf, sine } from "../../support/signals.js";

const dsp = new PortableDsp();
const samplesOf = (length, sound) => Int16Array.from({ length }, (_, at) => sound(at));
const SPEECH = readClip(join(PACKAGE_ROOT, "host-sim/examples/speech/report.wav")).samples;
const ROOM = atLevel(samplesOf(40000, noise(5000)), -60);

/** Gives a function that passes one talker's sounds through, one after another. */
function talker(rateHz = 8000) {
  const state = new Int16Array(LEVEL_STATE_LENGTH);
  return (sound) => {
    const out = sound.slice();
    for (let at = 0; at < out.length; at += rateHz / 50) {
      const frame = out.subarray(at, at + rateHz / 50);
      dsp.level(state, frame, frame.length, rateHz);
    }
    return out;
  };
}

test("talkers from -46 to -14 dBFS come out within 6 dB, and under -3 dBFS", (t) => {
  const outs = [-46, -38, -30, -22, -14].map((level) => talker()(atLevel(SPEECH, level)));
  for (const out of outs) t.true(dbfs(out) > -26 && dbfs(out) < -20, `${dbfs(out)}`);
  t.true(Math.max(...outs.map(peakOf)) <= 23171);
});

test("a shout after a whisper does not clip, and the whisper is found again", (t) => {
  const say = talker();
  say(atLevel(SPEECH, -46));
  t.true(peakOf(say(samplesOf(4000, (at) => (at < 77 ? 0 : sine(440, 32767)(at))))) <= 23171);
  t.true(dbfs(say(atLevel(SPEECH, -46)).subarray(24000)) > -28);
});

test("room noise at -60 dBFS stays under -48, alone and after a quiet talker", (t) => {
  t.true(dbfs(talker()(ROOM)) < -58);
  const say = talker();
  say(atLevel(SPEECH, -46));
  t.true(dbfs(say(ROOM).subarray(8000)) < -48);
});

test("steady noise is not taken for a quiet talker", (t) => {
  t.true(dbfs(talker()(atLevel(ROOM, -40))) < -39);
});

for (const rateHz of [8000, 16000]) {
  const through = (sound) => talker(rateHz)(samplesOf(rateHz, sound)).subarray(rateHz / 4);
  const gainDb = (hz) =>
    dbfs(through(sine(hz, 1000, rateHz))) - dbfs(samplesOf(rateHz, sine(hz, 1000, rateHz)));

  test(`at ${rateHz} Hz, hum is 15 dB down, DC is gone, and the voice band is flat`, (t) => {
    for (const hz of [50, 60]) t.true(gainDb(hz) < -15);
    for (const hz of [300, 1000, 3400]) t.true(Math.abs(gainDb(hz)) < 1.5);
    for (const offset of [-32768, 50, 9000]) t.is(peakOf(through(() => offset)), 0);
  });
}
