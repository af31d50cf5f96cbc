import test from "ava";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";

test("events run by time, then in the order they were asked for", (t) => {
  const clock = new Scheduler();
  const ran = [];
  const note = (name) => () => ran.push(`${name}@${clock.nowMs()}`);
  clock.at(20, note("c"));
  clock.at(10, () => clock.at(0, note("past")));
  clock.at(10, note("a"));
  clock.at(9.5, note("b"));
  clock.at(21, note("too late"));
  clock.advanceTo(20);
  t.deepEqual(ran, ["a@10", "b@10", "past@10", "c@20"]);
});

test("an alarm rings once, at the last time it was set to", (t) => {
  const clock = new Scheduler();
  const rang = [];
  const alarm = clock.alarm(() => rang.push(clock.nowMs()));
  for (const times of [[10, 30], [180, 120, 180], [250, 210], [310, Infinity], [0]]) {
    const before = rang.length;
    for (const atMs of times) alarm.set(atMs);
    t.is(rang.length, before);
    clock.advance(100);
  }
  t.deepEqual(rang, [30, 180, 210, 400]);
});

test("an alarm that never lets time pass is an error, not a hang", (t) => {
  const clock = new Scheduler();
  const alarm = clock.alarm(() => alarm.set(clock.nowMs()));
  alarm.set(5);
  t.throws(() => clock.advanceTo(10), { message: /stands still at 5 ms/ });
});

test("a random stream depends on its seed and on every label", (t) => {
  const first = (...name) => new SeededRandom(...name).uint32();
  t.is(first(1, "ana", 0), first(1, "ana", 0));
  t.is(
    new Set([first(1, "ana", 0), first(2, "ana", 0), first(1, "ana", 1), first(1, "ana0")]).size,
    4,
  );
});
