import test from "ava";
import { runServed } from "../../../support/served.js";

const USERS = {
  ana: { priority: 10 },
  ben: { priority: 20, mayOverride: false },
  cy: { priority: 30 },
  dee: { priority: 5 },
  eve: { receiveOnly: true },
};

function storyOf(group, steps, endMs, users = USERS) {
  const groups = { ops: { members: Object.keys(users), ...group } };
  const { lines } = runServed({ users, groups }, steps, endMs);
  return lines.filter((line) => /^ops: /.test(line) && !/ talks|: idle/.test(line));
}

for (const home of ["mcptt", "iwf"]) {
  test(`home ${home}: the log has each grant, place, denial, override and end once`, (t) => {
    const steps = [
      [1000, { press: "ana" }],
      [1500, { press: "ben" }],
      [1600, { press: "dee" }],
      [1700, { press: "eve" }],
      [2000, { press: "cy" }],
      [4000, { release: "cy" }],
    ];
    const story = storyOf({ queue: 1, talkLimit: "3s", home }, steps, 8000);
    t.deepEqual(
      story.filter((line) => !line.includes("eve")).map((line) => line.replace(/\.\d s$/, "")),
      [
        "ops: ana is granted at priority 10",
        "ops: ben is queued at position 1",
        "ops: dee is denied: the queue is full",
        "ops: ana is overridden, after 1",
        "ops: cy overrides ana at priority 30",
        "ops: cy released the floor, after 2",
        "ops: ben is granted at priority 20",
        "ops: ben timed out at the talk limit, after 3",
      ],
    );
  });
}

test("an emergency stands out, and a dual override names who goes on", (t) => {
  const steps = [
    [1000, { press: "cy" }],
    [1200, { callType: { dee: "emergency" } }],
    [2000, { press: "dee" }],
  ];
  t.deepEqual(storyOf({ override: "dual" }, steps, 3000), [
    "ops: cy is granted at priority 30",
    "ops: EMERGENCY: dee overrides cy at priority 5",
  ]);
});

test("a talker who vanishes is told apart from one who lets go", (t) => {
  const steps = [
    [1000, { press: "ana" }],
    [2000, { cut: "ana" }],
  ];
  t.regex(storyOf({}, steps, 8000).at(-1), /^ops: ana timed out, since no voice came, after/);
});

test("a denial by the filter, which the home never sees, is logged too", (t) => {
  const steps = [
    [1000, { press: "cy" }],
    [1500, { press: "ana" }],
  ];
  t.deepEqual(storyOf({ home: "iwf", filter: true, queue: 0 }, steps, 2500), [
    "ops: cy is granted at priority 30",
    "ops: ana is denied: someone else has the floor",
  ]);
});

test("a talk in which an emergency is declared is timed from its start", (t) => {
  const steps = [
    [1000, { press: "ana" }],
    [3000, { callType: { ana: "emergency" } }],
    [4000, { release: "ana" }],
  ];
  t.regex(
    storyOf({}, steps, 5000).join("\n"),
    /EMERGENCY: ana is granted.*\nops: ana released the floor, after 3\.\d s$/,
  );
});
