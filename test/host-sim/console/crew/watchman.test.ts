import test from "ava";
import { Watchman } from "../../../../host-sim/console/crew/watchman.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { crew, SECRETS } from "../../../support/call-rig.js";
import { runServed } from "../../../support/served.js";

function watchmanOf(events, reports = {}) {
  const fleet = fleetFrom(crew(SECRETS));
  const heard = new Map(
    Object.entries(reports).map(([name, report]) => [fleet.users.get(name), { report }]),
  );
  const watchman = new Watchman({ fleet, server: { updates: { heard } } }, false);
  for (const event of events) watchman.note(event);
  return watchman;
}

test("who is on follows a private call, and a handset that has gone out of range", (t) => {
  const steps = [
    [1000, { call: ["ana", "ben"] }],
    [1000, { cut: "cy" }],
  ];
  const { events } = runServed(crew(SECRETS), steps, 20_000);
  const report = { board: "m5stack_cores3", version: "1.2", batteryPercent: 40, signalDbm: -67 };
  t.like(watchmanOf(events, { dee: report }).overview().users, [
    { name: "ana", isOn: true, inCallWith: "ben" },
    { name: "ben", isOn: true, inCallWith: "ana" },
    { name: "cy", isOn: false },
    { name: "dee", isOn: true, group: "ops", ...report },
  ]);
});

test("a discreet listener is not shown to a dispatcher", (t) => {
  const events = [{ type: "joined", user: "cy", call: "ana", kind: "monitor" }];
  t.deepEqual(watchmanOf(events).overview(), watchmanOf([]).overview());
});

test("an emergency is pinned once, even if denied, and stays quiet once acknowledged", (t) => {
  const denied = { type: "denied", user: "ana", call: "ops", callType: "emergency" };
  const watchman = watchmanOf([denied, { ...denied, type: "granted" }]);
  const [{ id }, second] = watchman.overview().alerts;
  t.is(second, undefined);
  t.like(watchman.acknowledge(id), { user: "ana" });
  for (const user of ["ana", "ben"]) watchman.note({ ...denied, user });
  t.deepEqual(
    watchman.overview().alerts.map(({ user }) => user),
    ["ben"],
  );
});

test("an emergency private call is logged and pinned with no press, even if nobody answers", (t) => {
  const steps = [
    [500, { callType: { ana: "emergency" } }],
    [600, { cut: "ben" }],
    [1000, { call: ["ana", "ben"] }],
    [1000, { call: ["cy", "dee"] }],
  ];
  const { events, lines } = runServed(crew(SECRETS), steps, 2000);
  t.deepEqual(
    lines.filter((line) => line.includes(" calls ")),
    ["ana and ben: EMERGENCY: ana calls ben", "cy and dee: cy calls dee"],
  );
  t.deepEqual(
    watchmanOf(events)
      .overview()
      .alerts.map(({ user, call }) => [user, call]),
    [["ana", "ana and ben"]],
  );
});
