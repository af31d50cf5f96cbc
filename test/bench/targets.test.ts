// Virtual time and counts of work repeat exactly, so these targets are guarded on every run.
import test from "ava";
import { isEngineInstalled } from "../../host-sim/simulator/xs/install.js";
import { testNeeding } from "../support/outside.js";
import { accessTimesMs, overrideMs, USUAL_GRACE, USUAL_RETRY } from "./access-time.js";
import { shareWithin } from "./row.js";
import { CASES, eventsOf, isVoicePath, workOf } from "./xs-work.js";

/** One SIP probe, three repeats of Floor Taken, and 150 frames. */
const WINDOW_MS = 3000;
/** The most that encryption may add for each stream of voice, its signalling included. */
const ENCRYPTION_WORK = 1150;

const testInXs = (title, body) => testNeeding("the XS engine", isEngineInstalled(), title, body);

test("a press is granted in one round trip", (t) => {
  t.deepEqual([...new Set(accessTimesMs(10))], [20]);
});

test("at 10 % loss a hop, 99.5 % of presses are granted within 300 ms", (t) => {
  t.true(shareWithin(accessTimesMs(1000, { loss: 0.1 }), 300) >= 0.995);
  t.true(shareWithin(accessTimesMs(100, { loss: 0.1, timers: USUAL_RETRY }), 300) < 0.9);
});

test("an override takes one round trip, even when the talker has vanished", (t) => {
  t.is(overrideMs(), 20);
  t.is(overrideMs({ vanished: true }), 20);
  t.is(overrideMs({ vanished: true, timers: USUAL_GRACE }), 3020);
});

for (const steady of CASES.filter(({ direct, serverless }) => !direct || serverless)) {
  testInXs(`${steady.name}: the work of a frame in XS is within its budget`, (t) => {
    const [clear, encrypted] = [false, true].map(
      (keyed) => workOf(steady, keyed, WINDOW_MS).firmware,
    );
    t.true(clear > 500 && clear <= steady.target, `${clear} in the clear`);
    t.true(encrypted - clear <= ENCRYPTION_WORK * steady.talkers.length, `${encrypted} encrypted`);
  });

  testInXs(`${steady.name}: an encrypted frame allocates nothing in XS`, (t) => {
    const events = eventsOf(steady, true, WINDOW_MS);
    const allocating = events.filter(({ slots }) => slots > 0);
    t.true(events.filter(isVoicePath).length >= 150);
    t.is(allocating.filter(isVoicePath).length, 0);
    t.true(allocating.length > 0, "signalling does allocate, so the count should have seen it");
  });
}
