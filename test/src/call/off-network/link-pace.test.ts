import test from "ava";
import { LinkPace } from "../../../../src/call/off-network/link-pace.js";

const TOLD_SLOW = [{ type: "announcement" }, { stamp: 0, roundTripMs: 600 }];

test("a link that stays slow is checked at growing gaps of up to 4.5 s", (t) => {
  const pace = new LinkPace(0xffff);
  const gapsMs = [];
  for (let nowMs = 0; nowMs < 60_000; nowMs = pace.checkAtMs) {
    t.true(nowMs === 0 || pace.check(nowMs));
    pace.receive(...TOLD_SLOW, nowMs);
    gapsMs.push(pace.checkAtMs - nowMs);
  }
  t.deepEqual([gapsMs[0], Math.max(...gapsMs), pace.roundTripMs], [1500, 4500, 600]);
});

test("after three checks that nobody answers, the link counts as quick", (t) => {
  const pace = new LinkPace(1);
  pace.receive(...TOLD_SLOW, 0);
  const probes = [1, 2, 3, 4].map(() => pace.check(pace.checkAtMs));
  t.deepEqual(probes, [true, true, true, false]);
  t.deepEqual([pace.roundTripMs, pace.checkAtMs], [0, Infinity]);
});
