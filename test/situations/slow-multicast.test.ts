// Off-network behind an access point that holds multicast until its next DTIM beacon.
import test from "ava";
import { runGroup } from "../support/group.js";
import { withKeys } from "../support/keyed-fleet.js";

const USERS = { ana: {}, ben: {}, cy: {} };
const GROUP = { mode: "off-network" };
const KEYED = withKeys({ users: USERS, groups: { ops: GROUP } });

const grantedAtMs = ({ timeline }, name, afterMs = 0) =>
  timeline.find(({ user, shows, atMs }) => user === name && shows === "talking" && atMs >= afterMs)
    ?.atMs;

const race = (atMs) => [
  [atMs, { press: "ana" }],
  [atMs + 100, { press: "ben" }],
];
const talkersOf = (run, afterMs) =>
  ["ana", "ben"].filter((name) => grantedAtMs(run, name, afterMs));

for (const [keys, users, group] of [
  ["in the clear", USERS, GROUP],
  ["with keys", KEYED.users, KEYED.groups.ops],
]) {
  test(`${keys}: of two presses 100 ms apart, one is granted, wherever the beacons fall`, (t) => {
    for (let seed = 1; seed <= 12; seed++) {
      const atMs = 400 + 137 * seed;
      const more = { seed, network: { bunch: "307ms" }, duration: `${atMs + 2500}ms` };
      const run = runGroup(users, group, race(atMs), more);
      const talkers = talkersOf(run);
      t.is(talkers.length, 1, `seed ${seed}`);
      t.true(grantedAtMs(run, talkers[0]) - atMs <= 1100);
      t.is(run.showsAt(talkers[0] === "ana" ? "ben" : "ana", atMs + 2500), "queued");
    }
  });
}

test("a hand-over and an override leave one talker, whom the listener hears", (t) => {
  const steps = [
    [1000, { press: "ana" }],
    [3000, { press: "ben" }],
    [4500, { release: "ana" }],
    [6500, { expect: { talking: ["ben"], shows: { ana: "listening" } } }],
    [6500, { press: "dee" }],
    [9000, { expect: { talking: ["dee"], shows: { ben: "overridden" } } }],
  ];
  const run = runGroup({ ...USERS, dee: { priority: 200 } }, GROUP, steps, {
    network: { bunch: "307ms" },
  });
  t.deepEqual(run.failures, []);
  t.deepEqual([run.heard("cy", 6500), run.heard("cy", 9000)], [["ben"], ["dee"]]);
});

test("one transmission teaches the group, its talker too, that the link has changed", (t) => {
  for (let seed = 1; seed <= 4; seed++) {
    const steps = [
      [1000, { network: { bunch: "307ms" } }],
      [1000, { press: "ana" }],
      [3000, { release: "ana" }],
      ...race(5000 + 70 * seed),
      [8000, { release: "ana" }],
      [8000, { release: "ben" }],
      [8000, { network: { bunch: "0ms" } }],
      [10000, { press: "ana" }],
      [12500, { release: "ana" }],
      [13000, { press: "ana" }],
    ];
    const run = runGroup(USERS, GROUP, steps, { seed, duration: "14s" });
    const raced = ["ana", "ben"].filter((name) => grantedAtMs(run, name, 5000) < 8000);
    t.is(raced.length, 1);
    t.is(grantedAtMs(run, "ana", 13000), 13120);
  }
});

test("one stall leaves the timers alone", (t) => {
  const steps = [
    [1000, { press: "ana" }],
    [2000, { stall: "500ms" }],
    [2700, { release: "ana" }],
    [3000, { press: "ben" }],
  ];
  t.is(grantedAtMs(runGroup(USERS, GROUP, steps, { duration: "4s" }), "ben"), 3120);
});

test("a stall that holds up a newcomer's probe is soon found out", (t) => {
  const steps = [
    [1000, { stall: "1.2s" }],
    [1500, { restart: "ana" }],
    [5000, { press: "ana" }],
  ];
  t.is(grantedAtMs(runGroup(USERS, GROUP, steps, { duration: "7s" }), "ana"), 5120);
});
