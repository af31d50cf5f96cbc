// Whole handsets on floor control servers with other makes' habits, judged by what is heard.
import test from "ava";
import { runOnOtherFloor } from "../support/other-floor.js";

const USERS = {
  ana: { priority: 10 },
  ben: { priority: 10 },
  cy: { priority: 10 },
  dee: { priority: 90 },
};
const MAKES = {
  "a plain server": {},
  "a server that idles the floor at every release": {
    bare: true,
    idlesOnAnyRelease: true,
    idlesBetween: true,
  },
  "a server that assigns SSRCs": { assignsSsrc: true, echoesTaken: true },
  "a server that rewrites SSRCs": { rewritesSsrc: true, ignoresPolls: true },
  "a server whose revokes are lost": { losesRevoke: true, bare: true, echoesTaken: true },
};

/** Whom `listener` hears in each 200 ms from `fromMs` to `toMs`, without repeats. */
function heardOver(run, listener, fromMs, toMs) {
  const heard = new Set();
  for (let atMs = fromMs + 200; atMs <= toMs; atMs += 200) {
    heard.add(run.heard(listener, atMs).join());
  }
  return [...heard];
}

for (const [make, habits] of Object.entries(MAKES)) {
  test(`${make}: one release frees the floor, and the next press is served at once`, (t) => {
    const run = runOnOtherFloor(habits, USERS, [
      [1000, { press: "ana" }],
      [2000, { release: "ana" }],
      [2200, { press: "ben" }],
      [4200, { release: "ben" }],
      [4300, { press: "ben" }],
      [5000, { release: "ben" }],
      [5500, { expect: { shows: { ana: "idle", ben: "idle", cy: "idle" } } }],
    ]);
    t.deepEqual(run.failures, []);
    t.deepEqual(heardOver(run, "cy", 1300, 2000), ["ana"]);
    t.deepEqual(heardOver(run, "cy", 2500, 4200), ["ben"]);
    t.deepEqual(heardOver(run, "cy", 4600, 5000), ["ben"]);
    t.is(run.showsAt("ben", 4360), "talking");
    t.is(run.floor.filter(({ type }) => type === "release").length, 3);
  });

  test(`${make}: the queue waits, is left and is served, and no word is lost`, (t) => {
    const run = runOnOtherFloor(habits, USERS, [
      [1000, { press: "ana" }],
      [1500, { press: "cy" }],
      [1700, { press: "ben" }],
      [2500, { release: "cy" }],
      [7000, { expect: { shows: { ben: "queued", dee: "listening" } } }],
      [7000, { release: "ana" }],
      [8000, { expect: { talking: ["ben"] } }],
    ]);
    t.deepEqual(run.failures, []);
    t.deepEqual(heardOver(run, "dee", 1300, 7000), ["ana"]);
    t.deepEqual(heardOver(run, "dee", 7400, 8000), ["ben"]);
    t.regex(JSON.stringify(run.screenAt("dee", 4000)), /ana/);
    t.regex(JSON.stringify(run.screenAt("dee", 7900)), /ben/);
  });

  test(`${make}: an overridden talker stops, and hears who took the floor`, (t) => {
    const run = runOnOtherFloor(habits, USERS, [
      [1000, { press: "ana" }],
      [2000, { press: "dee" }],
      [4000, { expect: { talking: ["dee"], shows: { ana: "overridden" } } }],
    ]);
    t.deepEqual(run.failures, []);
    t.true(run.voiceFrom("ana").at(-1).atMs < 2100);
    t.deepEqual(heardOver(run, "cy", 2300, 4000), ["dee"]);
    t.deepEqual(heardOver(run, "ana", 3000, 4000), ["dee"]);
  });

  test(`${make}: a handset that joins during a transmission hears it within 350 ms`, (t) => {
    const run = runOnOtherFloor(habits, USERS, [
      [1000, { press: "ana" }],
      [2000, { restart: "cy" }],
      [3000, { release: "ana" }],
    ]);
    t.deepEqual(heardOver(run, "cy", 2350, 3000), ["ana"]);
  });
}

test("a Floor Taken that forbids requests has a press denied, and nothing is asked", (t) => {
  const run = runOnOtherFloor({ forbidsRequests: true }, USERS, [
    [1000, { press: "ana" }],
    [1500, { press: "dee" }],
    [2000, { expect: { talking: ["ana"], shows: { dee: "denied" } } }],
  ]);
  t.deepEqual(run.failures, []);
  t.is(run.floor.filter(({ type }) => type === "request").length, 1);
});
