// Whole fleets in prearranged groups, and with URIs that are not made from their names.
import test from "ava";
import { runGroup } from "../support/group.js";
import { withKeys } from "../support/keyed-fleet.js";

const USERS = { ana: {}, ben: {}, cy: {} };
const PREARRANGED = { call: "prearranged" };
const OFTEN = { fleet: { timers: { T4: "1s" } } };

test("a press starts the call within 100 ms, all hear it, and T4 after it all wait again", (t) => {
  const steps = [
    [1000, { press: "ana" }],
    [2000, { release: "ana" }],
    [2300, { press: "ben" }],
    [3000, { release: "ben" }],
    [5000, { press: "cy" }],
  ];
  const run = runGroup(withKeys({ users: USERS, groups: {} }).users, PREARRANGED, steps, OFTEN);
  t.like(run.screenAt("ben", 900), { headline: "READY", title: "ops" });
  t.is(run.showsAt("ana", 1100), "talking");
  t.deepEqual(
    [run.heard("ben", 1500), run.heard("cy", 2900), run.heard("ana", 5500)],
    [["ana"], ["ben"], ["cy"]],
  );
  t.deepEqual(run.showsOf("ben").slice(1), [
    "idle",
    "listening",
    "idle",
    "requesting",
    "talking",
    "idle",
    "listening",
  ]);
  const byes = run.packets.filter(({ bytes }) => Buffer.from(bytes).toString().startsWith("BYE"));
  t.deepEqual(
    byes.map(({ atMs }) => Math.floor(atMs / 500) / 2),
    [4, 4, 4],
  );
});

test("under loss, members who press at once get one call, in which one talks and one queues", (t) => {
  for (let seed = 1; seed <= 8; seed++) {
    const steps = [
      [3000, { press: "ana" }],
      [2997 + 3 * seed, { press: "ben" }],
    ];
    const more = { seed, network: { loss: "10%" }, duration: "4.5s" };
    const run = runGroup(USERS, PREARRANGED, steps, more);
    const shown = Object.keys(USERS).map((name) => run.showsAt(name, 4400));
    t.deepEqual(shown.toSorted(), ["listening", "queued", "talking"], `seed ${seed}`);
    t.is(run.heard("cy", 4400).length, 1);
  }
});

test("whoever restarts or leaves a private call is brought into the call that is going on", (t) => {
  const run = runGroup(
    { ...USERS, dee: {} },
    PREARRANGED,
    [
      [500, { call: ["ben", "cy"] }],
      [1000, { press: "ana" }],
      [2000, { hangUp: "ben" }],
      [2000, { restart: "dee" }],
    ],
    { duration: "4s" },
  );
  t.deepEqual(run.heard("ben", 1900), []);
  t.deepEqual(
    [run.heard("ben", 2600), run.heard("cy", 2600), run.heard("dee", 3900)],
    [["ana"], ["ana"], ["ana"]],
  );
});

test("after a restart of the server, a press gets through and the others are soon in", (t) => {
  const steps = [
    [1000, { restart: "server" }],
    [1500, { press: "ana" }],
  ];
  const run = runGroup(USERS, PREARRANGED, steps, { duration: "5s" });
  t.deepEqual([run.showsAt("ana", 2400), run.heard("ben", 4000)], ["talking", ["ana"]]);
});

test("with an operator's URIs, calls work and screens show the fleet's names", (t) => {
  const { users } = withKeys({
    users: {
      ana: { uri: "tel:+15550100", sipUri: "sip:7@ims.example", digestUser: "seven" },
      ben: { uri: "sip:4712@mc.example" },
    },
    groups: {},
  });
  const steps = [
    [1000, { press: "ana" }],
    [1900, { expect: { talking: ["ana"], hears: { ben: ["ana"] } } }],
    [2000, { release: "ana" }],
    [2500, { call: ["ben", "ana"] }],
    [3000, { press: "ben" }],
  ];
  const fleet = { sip: { service: "sip:mcptt@mc.example" } };
  const run = runGroup(users, { uri: "sip:g12@mc.example" }, steps, { fleet, duration: "4s" });
  t.deepEqual([run.failures, run.heard("ana", 3900)], [[], ["ben"]]);
  t.like(run.screenAt("ben", 1900), { title: "ops", lines: ["ana"] });
  t.like(run.screenAt("ana", 3900), { title: "ben", lines: ["ben"] });
});
