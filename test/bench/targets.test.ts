// Virtual time and counts of work repeat exactly, so these targets are guarded on every run.
import test from "ava";
import { isEngineInstalled } from "../../host-sim/simulator/xs/install.js";
import { testNeeding } from "../support/outside.js";
import { accessTimesMs, overrideMs, USUAL_GRACE, USUAL_RETRY } from "./access-time.js";
import { turnsOf } from "./longest-turn.js";
import { shareWithin } from "./row.js";
import { CASES, eventsOf, isVoicePath, workOf } from "./xs-work.js";

/** Three repeats of Floor Taken, and 150 frames. */
const WINDOW_MS = 3000;
/**
 * Encrypted cases that miss their target. A ratchet is no budget: it is today's figure, rounded up,
 * and only keeps the miss from growing. Lower it with the figure, and delete it once the target is met.
 */
const RATCHETS = {
  "two talkers": 5000,
  "listening off-network": 3000,
  "listening off-network, with a server too": 3100,
};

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

for (const steady of CASES) {
  const { name, target } = steady;
  for (const keyed of [false, true]) {
    const ratchet = keyed ? RATCHETS[name] : undefined;
    const claim = ratchet
      ? `misses its target of ${target}, and is held by a ratchet at ${ratchet}`
      : `meets its target of ${target}`;
    testInXs(`${name}, ${keyed ? "encrypted" : "clear"}: a frame's work in XS ${claim}`, (t) => {
      // The closest case gets the benchmark's whole window, which holds the rarer repeats too.
      const windowMs = keyed && name === "listening, all on" ? undefined : WINDOW_MS;
      const work = workOf(steady, keyed, windowMs).firmware;
      t.true(work > (ratchet ? target : 500) && work <= (ratchet ?? target), `it is ${work}`);
    });
  }

  testInXs(`${steady.name}: an encrypted frame allocates nothing in XS`, (t) => {
    const events = eventsOf(steady, true, WINDOW_MS);
    const allocating = events.filter(({ slots }) => slots > 0);
    t.true(events.filter(isVoicePath).length >= 150);
    t.is(allocating.filter(isVoicePath).length, 0);
    t.true(allocating.length > 0, "signalling does allocate, so the count should have seen it");
  });
}

testInXs("the longest turn on-network is within 7500", (t) => {
  const [{ kind, compute }] = turnsOf("on-network");
  t.true(compute <= 7500, `${kind} takes ${compute}`);
});

testInXs("the longest turn off-network misses that target, and is held by a ratchet", (t) => {
  const [{ kind, compute }] = turnsOf("off-network");
  t.true(compute > 7500 && compute <= 19000, `${kind} takes ${compute}`);
});
