// Figures in virtual time repeat exactly, so the benchmark's targets are guarded here too.
import test from "ava";
import { spectralDistances } from "../../bench/concealment.js";
import { BAD_LINK, mouthToEar } from "../../bench/voice-latency.js";
import { percentile } from "../../support/signals.js";

test("mouth to ear is a steady 85 ms at 10 ms a hop", (t) => {
  t.deepEqual([...new Set(mouthToEar({}, 1).delaysMs)], [85]);
});

test("with 40 ms jitter and 5 % loss a hop, 95 % is under 220 ms and under 1 % is late", (t) => {
  const { delaysMs, lateShare } = mouthToEar(BAD_LINK, 5);
  t.true(delaysMs.length > 400);
  t.true(percentile(delaysMs, 0.95) < 220);
  t.true(lateShare < 0.01);
});

test("concealed speech is at most half as far from the original as silence is", (t) => {
  const { concealedDb, silentDb, frames } = spectralDistances(3);
  t.true(frames > 50);
  t.true(concealedDb <= silentDb / 2);
});
