import test from "ava";
import fc from "fast-check";
import { ReplayWindow } from "../../../src/wire/srtp-replay.js";

test("an index is fresh exactly when it is unused and among the latest 64 or newer", (t) => {
  const step = fc.oneof(fc.constant(1), fc.integer({ min: -70, max: 70 }));
  const start = fc.constantFrom(-1, 2 ** 31 - 40, 2 ** 47);
  const property = fc.property(
    start,
    fc.array(step, { maxLength: 200, size: "max" }),
    (first, steps) => {
      const window = new ReplayWindow(first);
      const used = new Set();
      let highest = first;
      for (const index of indexesOf(steps, () => highest)) {
        const fresh = index > first && index > highest - 64 && !used.has(index);
        if (window.isFresh(index) !== fresh) return false;
        if (!fresh) continue;
        window.use(index);
        used.add(index);
        highest = Math.max(highest, index);
      }
      return window.highest === highest;
    },
  );
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});

function* indexesOf(steps, highest) {
  for (const step of steps) yield highest() + step;
}

test("a sequence number is placed in the nearest rollover", (t) => {
  const window = new ReplayWindow(2 ** 40 + 65535);
  t.is(window.nearest(0), 2 ** 40 + 65536);
  t.is(window.nearest(65000), 2 ** 40 + 65000);
});
