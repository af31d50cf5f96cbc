import { join } from "node:path";
import test from "ava";
import {
  readScenario,
  scenarioFrom,
} from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { refusal, saved } from "../../../support/mistakes.js";
import { wavBytes } from "../../files/sound/wav-bytes.js";

const fleet = {
  users: { ana: {}, ben: {}, truck: { radio: "lmr" } },
  groups: { ops: { members: ["ana", "ben", "truck"] }, spare: { members: ["ben"] } },
};
const actionsOf = (step) =>
  scenarioFrom({ fleet, steps: [{ at: "2s", ...step }] }).steps.map(({ action }) => action);
const command = (user, command) => ({ do: "command", user, command });

test("a scenario ends 1 s after its last step, on the default network", (t) => {
  const scenario = scenarioFrom({ fleet, steps: [{ at: "2.5s", press: "ana" }] });
  t.like(scenario, { seed: 1, durationMs: 3500 });
  t.deepEqual(scenario.network, {
    delayMs: 10,
    jitterMs: 0,
    bunchMs: 0,
    beaconMs: 102,
    loss: 0,
    burst: 1,
    duplicate: 0,
    rangeM: Infinity,
  });
});

test("steps run by time, then in the file's order, as do the actions of one step", (t) => {
  const { steps } = scenarioFrom({
    fleet,
    duration: "3s",
    steps: [
      { at: "3s", release: "ana", expect: { talking: [] }, press: ["ben", "truck"] },
      { at: "3s", cut: "ana" },
      { at: 0, press: "ana" },
    ],
  });
  t.deepEqual(
    steps.map(({ atMs, action }) => `${atMs} ${action.do}`),
    ["0 press", "3000 release", "3000 expect", "3000 press", "3000 press", "3000 cut"],
  );
});

for (const [step, action] of [
  [{ press: " ANA " }, { do: "press", user: "ana" }],
  [
    { callType: { ana: "Imminent Peril" } },
    command("ana", { do: "callType", callType: "imminent-peril" }),
  ],
  [{ choose: { ana: "overriding" } }, command("ana", { do: "choose", overridingOnly: true })],
  [{ choose: { ana: "default" } }, command("ana", { do: "choose", overridingOnly: false })],
  [{ select: { truck: "OPS" } }, command("truck", { do: "select", group: "ops" })],
  [{ volume: { ana: 0 } }, command("ana", { do: "volume", level: 0 })],
  [{ call: ["ana", "ben"] }, command("ana", { do: "call", user: "ben" })],
  [{ hangUp: "ben" }, command("ben", { do: "hangUp" })],
  [{ tap: { ana: "menu" } }, { do: "tap", user: "ana", button: "menu" }],
  [{ restore: ["ana", "ben"] }, { do: "restore", users: ["ana", "ben"] }],
  [{ block: ["Server", "ana"] }, { do: "block", from: "server", to: "ana" }],
  [{ move: { ana: [-5, "20 m"] } }, { do: "move", user: "ana", position: [-5, 20] }],
  [{ drift: { ana: "-200ppm" } }, { do: "drift", user: "ana", ppm: -200 }],
  [{ stall: "500ms" }, { do: "stall", forMs: 500 }],
  [{ nat: "ana" }, { do: "nat", user: "ana" }],
  [{ roam: { ana: "2s" } }, { do: "roam", user: "ana", forMs: 2000 }],
  [{ restart: "iwf" }, { do: "restartNode", node: "iwf" }],
  [{ restart: "truck" }, { do: "restart", user: "truck" }],
  [
    { network: { loss: "7 %", range: "unlimited" } },
    { do: "network", change: { loss: 0.07, rangeM: Infinity } },
  ],
  [
    { expect: { queued: null, hears: { ben: "ana" }, shows: { ana: "timed-out" } } },
    {
      do: "expect",
      expect: {
        queued: [],
        hears: new Map([["ben", ["ana"]]]),
        shows: new Map([["ana", "timed-out"]]),
      },
    },
  ],
]) {
  test(`reads ${JSON.stringify(step)}`, (t) => t.deepEqual(actionsOf(step), [action]));
}

for (const [step, cause] of [
  [{ call: ["ana", "truck"] }, /"truck" is an LMR radio/],
  [{ choose: { truck: "overriding" } }, /only a handset/],
  [{ call: ["ana", "ana"] }, /both ends are the same/],
  [{ call: "ana" }, /takes two names/],
  [{ select: { ana: "spare" } }, /"ana" is not a member of "spare"/],
  [{ restart: "sever" }, /did you mean "server"/],
  [{ release: "ana", say: "a.wav" }, /needs "press"/],
  [{ press: "ana", say: "none.wav" }, /none.wav: no such file/],
  [{ press: null }, /value is missing/],
  [{ expect: {} }, /value is missing/],
  [{ expect: { hears: {} } }, /checks nothing/],
  [{ expect: { shows: { ana: "talkin" } } }, /did you mean "talking"/],
  [{}, /nothing to do/],
  [{ at: undefined, press: "ana" }, /"at" is missing/],
  [{ at: 2, press: "ana" }, /no unit; write 2s or 2ms/],
  [{ at: "1,5s", press: "ana" }, /comma/],
  [{ at: "1.500ms", press: "ana" }, /decimals or thousands/],
  [{ at: "-1s", press: "ana" }, /out of range/],
  [{ at: "73h", press: "ana" }, /from 0ms to 72h/],
  [{ network: { loss: 0.2 } }, /no unit; write 0.2% or 20%/],
  [{ network: { loss: "101%" } }, /from 0% to 100%/],
]) {
  test(`refuses ${JSON.stringify(step)}`, (t) =>
    t.regex(
      refusal(t, () => actionsOf(step)),
      cause,
    ));
}

test("a time is exact however it is spelt", (t) => {
  const times = {
    "1.1s": 1100,
    "1.5 s": 1500,
    "1500MS": 1500,
    ".5 seconds": 500,
    "1m30s": 90000,
    "24h": 864e5,
  };
  for (const [at, atMs] of Object.entries(times)) {
    t.is(scenarioFrom({ fleet, steps: [{ at, press: "ana" }] }).steps[0].atMs, atMs);
  }
});

test("refuses a step after the end", (t) => {
  const value = { fleet, duration: "3s", steps: [{ at: "3001ms", press: "ana" }] };
  t.regex(
    refusal(t, () => scenarioFrom(value)),
    /3.001s is after the end/,
  );
});

test("files are found from the scenario's folder, as Windows names them too", (t) => {
  const path = saved(t, {
    "drill.yaml":
      "fleet: .\\Fleet.JSON\nvoices: { ana: a.wav, ben: { tone: 700 Hz } }\nsteps:\n\n  - { at: 2s, press: ana, say: a.wav }",
    "fleet.json": JSON.stringify(fleet, null, "\t"),
    "a.wav": wavBytes({ data: Buffer.from([1, 0, 2, 0]) }),
  });
  const scenario = readScenario(path);
  const clip = { path: join(path, "../a.wav"), rateHz: 8000, samples: Int16Array.of(1, 2) };
  t.deepEqual([...scenario.voices.values()], [clip, { toneHz: 700 }]);
  t.like(scenario, { name: "drill", steps: [{ line: 5, action: { say: clip } }] });
});

test("the mistakes of a scenario and of its fleet file are reported together", (t) => {
  const path = saved(t, {
    "drill.yaml": "fleet: fleet.yaml\nsteps:\n  - { at: 1,5s, press: anna }",
    "fleet.yaml": "users:\n  ana: { radio: lrm }\ngroups:",
  });
  t.deepEqual(refusal(t, () => readScenario(path)).split("\n"), [
    'fleet.yaml:2: users.ana.radio: "lrm" is not valid; did you mean "lmr"?',
    'drill.yaml:3: steps.at: "1,5s" has a comma, which could mark decimals or thousands; write 1.5 or 1500',
    'drill.yaml:3: steps.press: unknown user "anna"; did you mean "ana"?',
  ]);
});

test("a missing fleet file gets the nearest one, and a fleet is not taken for a scenario", (t) => {
  const path = saved(t, { "drill.yaml": "seed: 1\nfleet: flet.yaml", "fleet.yaml": "" });
  t.is(
    refusal(t, () => readScenario(path)),
    'drill.yaml:2: fleet: flet.yaml: no such file; did you mean "fleet.yaml"?',
  );
  t.regex(
    refusal(t, () => scenarioFrom(fleet)),
    /this is a fleet/,
  );
});
