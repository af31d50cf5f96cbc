import test from "ava";
import { changesSince } from "../../../../host-sim/fleet/changes.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { takeUp } from "../../../../host-sim/server/live/take-up.js";
import { crew, SECRETS } from "../../../support/call-rig.js";
import { runServed } from "../../../support/served.js";
import { between, isSilent } from "../../../support/signals.js";

/** A copy of `fleet` as `change` leaves it. */
function changed(fleet, change) {
  const copy = structuredClone(fleet);
  change(copy);
  return copy;
}

const showsAt = ({ timeline }, user, atMs) =>
  timeline.findLast((entry) => entry.user === user && entry.atMs <= atMs).shows;

for (const home of ["mcptt", "iwf"]) {
  const FLEET = changed(crew(SECRETS), (it) => Object.assign(it.groups.ops, { home }));
  const runChanged = (change, steps, endMs, atMs = 2000) =>
    runServed(FLEET, [[atMs, { fleet: changed(FLEET, change) }], ...steps], endMs);

  test(`home ${home}: a change that concerns others costs a talker not one sample`, (t) => {
    const steps = [[1000, { press: "dee" }]];
    const after = runChanged(
      (it) => {
        delete it.users.ana;
        it.users.eve = { password: "a new password", key: "e0".repeat(16) };
        it.users.ben.priority = 3;
        it.groups = { ops: { members: ["eve", "dee", "cy", "ben"], home }, new: { members: "cy" } };
      },
      steps,
      4000,
    );
    const heard = after.loudspeaker("cy");
    t.false(isSilent(between(heard, 3000, 4000)));
    t.deepEqual(heard, runServed(FLEET, steps, 4000).loudspeaker("cy"));
  });

  test(`home ${home}: a priority counts from the next press, above the handset's own too`, (t) => {
    const steps = [
      [1000, { press: "dee" }],
      [2500, { press: "ana" }],
      [3000, { press: "cy" }],
    ];
    const result = runChanged((it) => Object.assign(it.users.ana, { priority: 200 }), steps, 3500);
    t.deepEqual(
      ["ana", "cy", "dee"].map((user) => showsAt(result, user, 3400)),
      ["talking", "queued", "overridden"],
    );
    t.true(result.lines.includes("ops: ana overrides dee at priority 200"));
  });

  test(`home ${home}: a right that is taken away or given counts from the next press`, (t) => {
    const muted = changed(FLEET, (it) => Object.assign(it.users.ana, { receiveOnly: true }));
    const outcome = (before, after) =>
      showsAt(
        runServed(
          before,
          [
            [2000, { fleet: after }],
            [2500, { press: "ana" }],
          ],
          3000,
        ),
        "ana",
        2900,
      );
    t.is(outcome(FLEET, muted), "denied");
    t.is(outcome(muted, FLEET), "talking");
  });

  test(`home ${home}: a group's new rules count from the next press`, (t) => {
    const steps = [
      [1000, { press: "ben" }],
      [2500, { press: "ana" }],
      [3000, { press: "dee" }],
    ];
    const rules = { queue: 0, override: "dual", talkLimit: "1s" };
    const result = runChanged((it) => Object.assign(it.groups.ops, rules), steps, 4500);
    t.is(showsAt(result, "ana", 2900), "denied");
    t.is(showsAt(result, "ben", 3500), "talking-overridden");
    t.deepEqual(
      [showsAt(result, "dee", 4400), showsAt(result, "ben", 4400)],
      ["timed-out", "talking"],
    );
  });

  const SHUT_OUT = {
    "a removed member": (it) => it.groups.ops.members.splice(1, 1),
    "a removed user": (it) => it.groups.ops.members.splice(1, 1) && delete it.users.ben,
    "a renewed key": (it) => Object.assign(it.users.ben, { key: "ff".repeat(16) }),
  };
  for (const [who, change] of Object.entries(SHUT_OUT)) {
    test(`home ${home}: ${who} is neither heard nor hears from then on`, (t) => {
      const steps = [
        [1000, { press: "ben" }],
        [3000, { press: "ana" }],
      ];
      const result = runChanged(change, steps, 15_000);
      t.true(isSilent(between(result.loudspeaker("cy"), 2300, 3000)));
      t.is(showsAt(result, "ana", 3500), "talking");
      t.true(isSilent(between(result.loudspeaker("ben"), 4000, 15_000)));
      t.is(showsAt(result, "ben", 15_000), "no-service");
    });
  }

  test(`home ${home}: a renewed password ends its calls, and then goes to the holder of the key`, (t) => {
    const change = (it) => Object.assign(it.users.ben, { password: "another one" });
    const result = runChanged(change, [[1000, { press: "ana" }]], 20_000);
    t.true(isSilent(between(result.loudspeaker("ben"), 3000, 9000)));
    t.is(showsAt(result, "ben", 20_000), "listening");
  });

  test(`home ${home}: a member who is added joins by herself, and is granted`, (t) => {
    const without = changed(FLEET, (it) => it.groups.ops.members.splice(1, 1));
    const steps = [
      [1000, { fleet: without }],
      [2000, { fleet: FLEET }],
      [15_000, { press: "ben" }],
    ];
    t.is(showsAt(runServed(FLEET, steps, 16_000), "cy", 15_500), "listening");
  });
}

function outcomeOf(fleet, change) {
  const running = fleetFrom(fleet);
  const changes = changesSince(running);
  const needRestart = takeUp(running, fleetFrom(changed(fleet, change)), []);
  return { running, needRestart, lines: changes().map((it) => `${it.setting}: ${it.change}`) };
}

test("each change is told in the file's words, and no secret is", (t) => {
  const { lines } = outcomeOf(
    crew(SECRETS, { wifi: { ssid: "Hut", password: "first one" } }),
    (it) => {
      Object.assign(it.users.ana, { priority: 99, mayOverride: false, key: "ff".repeat(16) });
      it.users.key = it.users.dee;
      delete it.users.dee;
      it.groups.ops = { members: ["cy", "ben", "ana", "key"], talkLimit: "1m" };
      it.wifi.password = "second one";
    },
  );
  t.deepEqual(lines, [
    "users.ana.priority: 99, and was 10",
    "users.ana.key: renewed",
    "users.ana.mayOverride: false, and was the default",
    "users.dee: removed",
    "users.key: added",
    "groups.ops.members: key added; dee removed",
    "groups.ops.talkLimit: 60s, and was the default",
    "wifi.password: renewed",
  ]);
});

test("what needs a restart is named and left as it is, and the rest is taken up", (t) => {
  const { running, needRestart, lines } = outcomeOf(crew(), (it) => {
    it.users.lee = { radio: "lmr" };
    it.groups.ops = { members: ["ana", "lee"], home: "iwf" };
    it.timers = { T1: "2s" };
  });
  t.deepEqual(needRestart, ["timers", "groups.ops.home", "the LMR radios of groups.ops"]);
  t.deepEqual(lines, ["users.lee: added", "groups.ops.members: ben, cy, dee removed"]);
  t.like(running.groups.get("ops"), { home: "mcptt", members: [running.users.get("ana")] });
});

test("members see that their group is recorded, from the moment that it is", (t) => {
  const plain = crew(SECRETS);
  const recorded = changed(plain, (it) => Object.assign(it.groups.ops, { record: true }));
  const steps = [
    [3000, { fleet: plain }],
    [4000, { press: "ana" }],
    [5000, { fleet: recorded }],
  ];
  const { screens } = runServed(recorded, steps, 7000);
  const badges = (name, atMs) =>
    screens.findLast((it) => it.user === name && it.atMs <= atMs).badges;
  t.deepEqual(
    [2000, 3100, 4500, 5100].map((atMs) => badges("ben", atMs)),
    [["REC"], [], [], ["REC"]],
  );
  t.deepEqual(badges("ana", 6500), ["REC"]);
});

test("a discreet listener who loses the right hears no later override of a call that is up", (t) => {
  const fleetWith = (overriddenAudioTo) =>
    crew(SECRETS, { privateCalls: { override: "dual", overriddenAudioTo } });
  const isHeard = (before, after) => {
    const steps = [
      [500, { call: ["ana", "ben"] }],
      [1500, { press: "ana" }],
      [2000, { fleet: fleetWith(after) }],
      [2500, { press: "ben" }],
    ];
    return !isSilent(
      between(runServed(fleetWith(before), steps, 4000).loudspeaker("dee"), 3500, 4000),
    );
  };
  t.false(isHeard(["peer", "dee"], ["peer"]));
  t.true(isHeard(["peer"], ["peer", "dee"]));
});
