// A keyed off-network group is recorded, and the recording is played to handsets that never heard it.
import test from "ava";
import { runGroup } from "../support/group.js";
import { withKeys } from "../support/keyed-fleet.js";

const USERS = { ana: { priority: 200 }, ben: {}, cy: {} };
const GROUP = { mode: "off-network" };
const KEYED = withKeys({ users: USERS, groups: { ops: GROUP } });

const EMERGENCY = [
  [1000, { callType: { ana: "emergency" } }],
  [1100, { press: "ana" }],
  [2500, { release: "ana" }],
];
const restart = (atMs, ...names) => names.map((name) => [atMs, { restart: name }]);

/** All that is sent in the first 3 s is sent again `afterMs` later, from a machine with no key. */
function replayed(steps, afterMs, { keyed = true, ...more } = {}) {
  const prepare = ({ medium, scheduler }) => {
    const socket = medium.attach("recorder", "wired").open(9, () => {});
    medium.observe({
      sent({ from, to, atMs, bytes, destination }) {
        if (from === "recorder" || to !== undefined || atMs > 3000) return;
        const copy = bytes.slice();
        scheduler.at(atMs + afterMs, () => socket.send(copy, destination));
      },
    });
  };
  const [users, group] = keyed ? [KEYED.users, KEYED.groups.ops] : [USERS, GROUP];
  return runGroup(users, group, steps, {
    options: { prepare },
    duration: `${afterMs + 3500}ms`,
    ...more,
  });
}

/** What came of the recording at ben's handset. */
function harmIn(run, fromMs) {
  const screens = run.screens.filter(({ user, atMs }) => user === "ben" && atMs >= fromMs);
  return {
    speech: run
      .loudspeaker("ben")
      .subarray((fromMs * run.sampleRateHz) / 1000)
      .some(Boolean),
    talker: screens.some(({ shows }) => shows === "listening"),
    emergency: /emergency/i.test(JSON.stringify(screens)),
  };
}
const NONE = { speech: false, talker: false, emergency: false };
const ALONE = [[3000, { cut: ["ana"] }], [3000, { cut: ["cy"] }], ...restart(3100, "ben")];

test("a handset that has restarted plays no recording, and shows no old emergency", (t) => {
  t.deepEqual(harmIn(replayed([...EMERGENCY, ...ALONE], 4000), 4000), NONE);
  const clear = replayed([...EMERGENCY, ...ALONE], 4000, { keyed: false });
  t.deepEqual(harmIn(clear, 4000), { speech: true, talker: true, emergency: true });
});

test("nor does it while the recorded session goes on, however fresh the recording", (t) => {
  const steps = [...EMERGENCY.slice(1), ...restart(2600, "ben")];
  t.deepEqual(harmIn(replayed(steps, 1800), 2700), NONE);
});

test("what a handset missed while out of range is not accepted later", (t) => {
  const steps = [[900, { cut: ["ana"] }], ...EMERGENCY];
  t.deepEqual(harmIn(replayed(steps, 5000), 1000), NONE);
});

test("a recording of a higher rank neither takes the floor nor holds a press off", (t) => {
  const steps = [
    ...EMERGENCY,
    [3000, { cut: ["ana"] }],
    ...restart(3100, "ben", "cy"),
    [5500, { press: "ben" }],
    [6400, { expect: { shows: { ben: "talking" }, hears: { cy: ["ben"] } } }],
  ];
  t.deepEqual(replayed(steps, 4000).failures, []);
});

test("a recording draws two greetings a second, once the first have gone unanswered", (t) => {
  const { packets } = replayed([...EMERGENCY, ...ALONE], 4000);
  const greetings = packets.filter(
    ({ from, atMs, bytes }) =>
      from === "ben" && atMs >= 5500 && atMs < 6500 && Buffer.from(bytes).includes("KUHI"),
  );
  t.true(greetings.length >= 1 && greetings.length <= 2, `${greetings.length}`);
});

test("members who meet for the first time hear each other within 350 ms, emergency and all", (t) => {
  const steps = [
    [0, { cut: ["ben"] }],
    ...EMERGENCY.slice(0, 2),
    [7000, { restore: ["ben"] }],
    [7350, { expect: { hears: { ben: ["ana"] } } }],
  ];
  const run = runGroup(KEYED.users, KEYED.groups.ops, steps, { duration: "8s" });
  t.deepEqual(run.failures, []);
  t.true(harmIn(run, 7000).emergency);
});

test("a link that turns one-way after members have met still carries voice", (t) => {
  const prepare = ({ medium, scheduler }) => scheduler.at(500, () => medium.block("ben", "ana"));
  const steps = [
    [20000, { press: "ana" }],
    [21000, { expect: { hears: { ben: ["ana"] } } }],
  ];
  const run = runGroup(KEYED.users, KEYED.groups.ops, steps, { options: { prepare } });
  t.deepEqual(run.failures, []);
});
