import test from "ava";
import { terminalReport } from "../../../../host-sim/simulator/report/terminal.js";
import { failure, hugeRecord, smallRecord } from "./records.js";

test("each floor event is one line, and the failures come last", (t) => {
  const text = terminalReport(smallRecord({ passed: false, expectations: [failure(2500)] }));
  t.deepEqual(text.split("\n"), [
    "small: 4.0 s, seed 1, on node",
    "    0.00 s  rex idle",
    "    0.30 s  ana, ben idle",
    "    1.00 s  rex talking; ana, ben listening",
    "    1.52 s  ana queued",
    "    2.00 s  ben talking; rex talking-overridden",
    "    3.00 s  rex talking; ben listening",
    "    3.50 s  [cut ana]",
    "  Access time   median 20 ms, 95% 20 ms, worst 20 ms",
    "  ✗ at 2.50 s, line 7: talking: expected ana; saw ben",
    "FAILED: 1 of 1 expectation failed",
  ]);
});

test("an hour with 1,000 handsets shows what led to the first failure, and counts the rest", (t) => {
  const text = terminalReport(hugeRecord());
  t.true(text.split("\n").length < 70);
  t.regex(text, /50:00\.00 {2}u999 talking; u0, u1, u2, u3, u4, u5 and 993 more listening/);
  t.regex(text, /572 earlier lines left out/);
  t.regex(text, /980 more failures left out/);
});

test("a name cannot send the terminal a control code", (t) => {
  t.false(terminalReport(smallRecord({ name: "a\u001b[2Jb" })).includes("\u001b"));
});

test("a failure just after a press or a release is said to be too soon, and a later one is not", (t) => {
  const presses = [{ user: "ana", atMs: 1000, releasedAtMs: 2000 }];
  const hintAt = (atMs) =>
    /too soon after (.*):/.exec(
      terminalReport(smallRecord({ passed: false, presses, expectations: [failure(atMs)] })),
    )?.[1];
  t.deepEqual([999, 1000, 1300, 2100].map(hintAt), [
    undefined,
    "ana's press",
    undefined,
    "ana's release",
  ]);
});

test("changes that are close together each have their own time", (t) => {
  const timeline = [
    { atMs: 3020, user: "ana", shows: "talking" },
    { atMs: 3060, user: "rex", shows: "listening" },
    { atMs: 3160, user: "ben", shows: "talking" },
  ];
  t.deepEqual(terminalReport(smallRecord({ timeline })).split("\n").slice(1, 3), [
    "    3.02 s  ana talking; rex listening by 3.06 s",
    "    3.16 s  ben talking",
  ]);
});
