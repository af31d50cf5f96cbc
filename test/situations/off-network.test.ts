// Whole handsets with no server. Who is heard is decided from the loudspeakers' samples.
import test from "ava";
import { run } from "../support/run.js";

const USERS = {
  ana: { priority: 10 },
  ben: { priority: 10 },
  cy: { priority: 10 },
  dee: { priority: 90 },
};
const MEMBERS = Object.keys(USERS);

function offNetwork(steps, { group = {}, ...rest } = {}) {
  const groups = { site: { members: MEMBERS, mode: "off-network", ...group } };
  return run({ fleet: { users: USERS, groups }, steps, ...rest });
}

test("a group works from power-on, and meets the access times", (t) => {
  const { failures, timeline } = offNetwork([
    { at: "100ms", press: "ana" },
    { at: "900ms", expect: { talking: ["ana"], hears: { ben: ["ana"] } } },
    { at: "1s", press: "dee" },
    { at: "1.6s", expect: { shows: { ana: "overridden" }, hears: { ana: ["dee"], ben: ["dee"] } } },
  ]);
  const talksAtMs = (name) =>
    timeline.find((at) => at.user === name && at.shows === "talking").atMs;
  t.deepEqual(failures, []);
  t.deepEqual([talksAtMs("ana") - 100, talksAtMs("dee") - 1000], [120, 20]);
});

test("with keys, the queue passes through an override and no name is on the air", (t) => {
  const key = (digit) => `${digit}a`.repeat(16);
  const users = MEMBERS.map((name, index) => [name, { ...USERS[name], key: key(index) }]);
  const { failures, packets } = run({
    fleet: {
      users: Object.fromEntries(users),
      groups: { site: { members: MEMBERS, mode: "off-network", key: key(9) } },
    },
    steps: [
      { at: "1s", press: "cy" },
      { at: "1.4s", press: "ben" },
      { at: "1.6s", press: "ana" },
      { at: "2s", press: "dee" },
      { at: "2.6s", expect: { queued: ["ben", "ana"], hears: { cy: ["dee"] } } },
      { at: "3s", release: "dee" },
      { at: "3.6s", expect: { queued: ["ana"], hears: { dee: ["ben"] } } },
    ],
  });
  const multicast = packets.filter(({ to }) => to === undefined);
  t.deepEqual(failures, []);
  t.true(multicast.length > 100);
  t.false(multicast.some(({ bytes }) => Buffer.from(bytes).includes("sip:")));
});

test("an emergency overrides a higher priority, and every screen shows it until it ends", (t) => {
  const { failures, screens } = offNetwork([
    { at: "1s", press: "dee" },
    { at: "2s", callType: { ana: "emergency" } },
    { at: "2s", press: "ana" },
    { at: "3s", expect: { talking: ["ana"], hears: { cy: ["ana"] } } },
    { at: "3s", release: "ana" },
    { at: "4s", callType: { ana: "normal" } },
  ]);
  const showsEmergency = (atMs) =>
    /emergency/i.test(JSON.stringify(screens.findLast((at) => at.user === "cy" && at.atMs < atMs)));
  t.deepEqual(failures, []);
  t.deepEqual([1900, 3900, 4100].map(showsEmergency), [false, true, false]);
});

test("range: a listener between two talkers hears one, and walking in range leaves one", (t) => {
  const { failures } = offNetwork(
    [
      { at: "0s", move: { ana: [0, 0], ben: [80, 0], cy: [-50, 0], dee: [160, 0] } },
      { at: "1s", press: "ana" },
      { at: "2s", expect: { hears: { ben: ["ana"], cy: ["ana"], dee: [] } } },
      { at: "2s", press: "dee" },
      { at: "3s", expect: { talking: ["ana", "dee"], hears: { ben: ["dee"], cy: ["ana"] } } },
      { at: "3s", move: { dee: [40, 0] } },
      { at: "4s", expect: { talking: ["dee"], hears: { ana: ["dee"], cy: ["dee"] } } },
    ],
    { network: { range: "100m" } },
  );
  t.deepEqual(failures, []);
});

test("one-way link: a user whom the talker cannot hear is told so, and goes on listening", (t) => {
  const { failures, showsOf } = offNetwork([
    { at: "1s", block: ["dee", "ana"] },
    { at: "1s", press: "ana" },
    { at: "2s", press: "dee" },
    { at: "4s", expect: { talking: ["ana"], hears: { dee: ["ana"], ben: ["ana"] } } },
  ]);
  t.deepEqual(failures, []);
  t.deepEqual(showsOf("dee").slice(-2), ["requesting", "no-service"]);
});

test("one-way link: a user who cannot hear the talker talks too, but is not played", (t) => {
  const { failures } = offNetwork([
    { at: "1s", block: ["dee", "ana"] },
    { at: "1s", press: "dee" },
    { at: "2s", press: "ana" },
    { at: "3s", expect: { talking: ["ana", "dee"], hears: { ben: ["dee"] } } },
    { at: "3s", unblock: ["dee", "ana"] },
    { at: "3.5s", expect: { talking: ["dee"], shows: { ana: "overridden" } } },
  ]);
  t.deepEqual(failures, []);
});

test("a user moves between on-network and off-network groups, even while talking", (t) => {
  const { failures } = run({
    fleet: {
      users: USERS,
      groups: {
        base: { members: ["ana", "ben"] },
        site: { members: ["ana", "cy", "dee"], mode: "off-network" },
        yard: { members: ["ana", "dee"], mode: "off-network" },
      },
    },
    steps: [
      { at: "2s", press: "ben" },
      { at: "2s", press: "cy" },
      { at: "3s", expect: { hears: { ana: ["ben"], dee: ["cy"] } } },
      { at: "3s", select: { ana: "site" } },
      { at: "3.5s", expect: { hears: { ana: ["cy"] } } },
      { at: "3.5s", press: "ana" },
      { at: "4s", expect: { queued: ["ana"] } },
      { at: "4s", select: { cy: "site", dee: "yard" } },
      { at: "4s", release: "cy" },
      { at: "4.5s", press: "cy" },
      { at: "5s", expect: { queued: ["cy"], hears: { cy: ["ana"], dee: [] } } },
      { at: "5s", select: { ana: "base" } },
      { at: "5.1s", expect: { talking: ["ben", "cy"] } },
      { at: "6s", expect: { hears: { ana: ["ben"], dee: [] } } },
    ],
  });
  t.deepEqual(failures, []);
});

test("the talker vanishes while keyed: the floor frees, and its own handset stops", (t) => {
  const { failures } = offNetwork([
    { at: "1s", press: "ana" },
    { at: "1.5s", press: "ben" },
    { at: "2s", roam: { ana: "5s" } },
    { at: "2.1s", expect: { talking: [], shows: { ana: "no-service" } } },
    { at: "5.8s", expect: { talking: ["ben"], hears: { cy: ["ben"] } } },
    { at: "7.6s", expect: { talking: ["ben"], queued: [], hears: { ana: ["ben"] } } },
  ]);
  t.deepEqual(failures, []);
});

test("with a quarter of the packets lost, the group still settles on one talker", (t) => {
  for (let seed = 1; seed <= 12; seed++) {
    const { failures } = offNetwork(
      [
        ...MEMBERS.map((name) => ({ at: "500ms", press: name })),
        { at: "2s", expect: { talking: ["dee"], hears: { ana: ["dee"], cy: ["dee"] } } },
      ],
      { seed, duration: "2s", network: { loss: "25%", jitter: "20ms" } },
    );
    t.deepEqual(failures, [], `seed ${seed}`);
  }
});

test("a stall of 500 ms costs neither the talker its floor nor the queue its order", (t) => {
  const { failures, showsOf } = offNetwork([
    { at: "500ms", press: "ana" },
    { at: "1s", press: "cy" },
    { at: "1.2s", press: "ben" },
    { at: "1.9s", stall: "500ms" },
    { at: "3.2s", expect: { talking: ["ana"], queued: ["cy", "ben"], hears: { dee: ["ana"] } } },
  ]);
  t.deepEqual(failures, []);
  t.deepEqual(showsOf("dee").slice(-2), ["idle", "listening"]);
});

test("service returns by itself after a new address, a restart and a forgotten membership", (t) => {
  const { failures } = run(
    {
      fleet: { users: USERS, groups: { site: { members: MEMBERS, mode: "off-network" } } },
      steps: [
        { at: "1s", press: "ana" },
        { at: "2s", roam: { ben: "1s" } },
        { at: "3s", restart: "cy" },
        { at: "3.6s", expect: { hears: { ben: ["ana"], cy: ["ana"], dee: [] } } },
        { at: "4s", press: "ben" },
        { at: "11s", expect: { queued: ["ben"], hears: { dee: ["ana"] } } },
      ],
    },
    { prepare: (world) => world.medium.forgetMulticast("dee") },
  );
  t.deepEqual(failures, []);
});

test("a stuck button is cut off at the limit, and the queue moves on", (t) => {
  const { failures } = offNetwork(
    [
      { at: "500ms", press: "ana" },
      { at: "1s", press: "ben" },
      { at: "3.3s", expect: { shows: { ana: "timed-out" }, hears: { cy: ["ben"] } } },
      { at: "5s", expect: { talking: [], shows: { cy: "idle" } } },
    ],
    { group: { talkLimit: "2s" } },
  );
  t.deepEqual(failures, []);
});
