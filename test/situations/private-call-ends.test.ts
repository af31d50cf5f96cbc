// Who may place a private call, and how it ends, through whole fleets.
import test from "ava";
import { runGroup } from "../support/group.js";
import { amplitudeAt, between } from "../support/signals.js";

const expect = (atMs, outcome) => [atMs, { expect: outcome }];

/** Whether the four falling notes of a call's end are played from about this time. */
function hearsCallEnd(r, name, atMs) {
  return [2400, 2000, 1600, 1200].every((hz, note) => {
    const fromMs = atMs + 70 * note;
    return amplitudeAt(between(r.loudspeaker(name), fromMs + 30, fromMs + 60), hz) > 2000;
  });
}

test("the server refuses a call from one who may not place it, who can still end one", (t) => {
  const r = runGroup({ ana: { mayCall: false }, ben: {} }, {}, [
    [2000, { call: ["ana", "ben"], tap: { ana: "menu" } }],
    [3000, { call: ["ben", "ana"] }],
  ]);
  t.like(r.screenAt("ana", 2500), { lines: ["Call refused"] });
  t.false(r.screenAt("ana", 2500).menu.items.includes("Private call"));
  t.like(r.screenAt("ben", 2900), { title: "ops" });
  t.true(r.screenAt("ana", 3500).menu.items.includes("End call"));
});

for (const duplex of ["half", "full"]) {
  test(`a ${duplex}-duplex call ends at its time limit, which both hear and see`, (t) => {
    const board = { audio: "full-duplex" };
    const steps = [
      [2000, { call: ["ana", "ben"] }],
      [4000, { press: "ben" }],
      expect(7000, { talking: [] }),
    ];
    const fleet = { privateCalls: { duplex, timeLimit: "3s" } };
    const r = runGroup({ ana: board, ben: board, cy: {} }, {}, steps, { fleet });
    t.deepEqual([r.failures, r.showsOf("cy").includes("listening")], [[], false]);
    for (const name of ["ana", "ben"]) {
      const end = r.screens.find(({ user, lines }) => user === name && lines[0] === "Call ended");
      t.true(end.atMs > 5000 && end.atMs < 5100, `${end.atMs}`);
      t.true(hearsCallEnd(r, name, end.atMs));
      t.true(r.voiceFrom(name).every(({ atMs }) => atMs <= end.atMs));
    }
  });
}

test("a press made as the other party hangs up waits for the tone that says so", (t) => {
  const r = runGroup({ ana: {}, ben: {}, cy: {} }, {}, [
    [2000, { call: ["ana", "ben"] }],
    [3000, { hangUp: "ana" }],
    [3050, { press: "ben" }],
    expect(3300, { talking: [] }),
    expect(3600, { talking: ["ben"] }),
  ]);
  t.deepEqual([r.failures, hearsCallEnd(r, "ben", 3020)], [[], true]);
});

test("the end of a long call is no loss of the server, for one who has no group to go back to", (t) => {
  const steps = [
    [2000, { call: ["ana", "ben"] }],
    [2500, { press: "ben" }],
    [18_000, { hangUp: "ana" }],
  ];
  const more = { fleet: { groups: {} }, duration: "22s" };
  const { screens } = runGroup({ ana: {}, ben: {} }, {}, steps, more);
  t.false(screens.some(({ atMs, lines }) => atMs > 2000 && lines.includes("Searching")));
});

test("a call that loses its link shows no other group until it is over", (t) => {
  const r = runGroup({ ana: {}, ben: {} }, { mode: "off-network" }, [
    [2000, { call: ["ana", "ben"] }],
    [3000, { roam: { ben: "500ms" } }],
  ]);
  const seen = r.screens.filter(({ user, atMs }) => user === "ben" && atMs >= 3000 && atMs < 3500);
  t.deepEqual(
    seen.map(({ shows }) => shows),
    ["no-service"],
  );
});

test("a call that comes in closes the menu, where Private call would turn into End call", (t) => {
  const r = runGroup({ ana: {}, ben: {} }, {}, [
    [2000, { tap: { ben: "menu" } }],
    [2200, { tap: { ben: "down" } }],
    [2500, { call: ["ana", "ben"] }],
    [2600, { tap: { ben: "menu" } }],
  ]);
  t.like(r.screenAt("ben", 2490).menu, { items: ["Volume", "Private call"], selected: 1 });
  t.is(r.screenAt("ben", 2590).menu, undefined);
  t.is(r.screenAt("ana", 3000).title, "ben");
});

test("a call that comes in does not stop a user who is choosing Emergency", (t) => {
  const r = runGroup({ ana: {}, ben: {} }, {}, [
    [2000, { tap: { ben: "menu" } }],
    [2200, { tap: { ben: "down" } }],
    [2400, { tap: { ben: "down" } }],
    [2500, { call: ["ana", "ben"] }],
    [2600, { tap: { ben: "menu" } }],
  ]);
  t.deepEqual(r.screenAt("ben", 3000).badges, ["EMERGENCY", "PRIVATE"]);
});
