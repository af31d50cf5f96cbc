import { writeFileSync } from "node:fs";
import { dirname } from "node:path";
import test from "ava";
import fc from "fast-check";
import { foldName } from "../../../../host-sim/files/words.js";
import { NAME } from "../../../../host-sim/fleet/names.js";
import {
  readScenario,
  scenarioFrom,
} from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { scenarioText } from "../../../../host-sim/simulator/scenario/write-scenario.js";
import { saved } from "../../../support/mistakes.js";
import { wavBytes } from "../../files/sound/wav-bytes.js";

const { constantFrom: oneOf, tuple } = fc;
const some = (shape) => fc.record(shape, { requiredKeys: [] });
const upTo = (max, unit) =>
  fc
    .oneof(fc.nat(max), fc.double({ min: 0, max, noNaN: true }))
    .map((n) => `${n.toExponential()}${unit}`);
const time = upTo(60_000, "ms");
const name = fc
  .oneof(
    oneOf(
      "007",
      "2",
      "1",
      "no",
      "null",
      "~",
      "<<",
      "__proto__",
      "a: b",
      "a, b",
      "#a",
      "password: a",
    ),
    fc.string({ unit: "grapheme", minLength: 1, maxLength: 4 }),
  )
  .filter((text) => NAME.safeParse(text).success);
const secret = fc.oneof(
  oneOf("a #b", "007", " a\u00a0", 'a\u2003"\\'),
  fc.string({ minLength: 1 }),
);
const hear = oneOf("overriding", "overridden", "both");
const rules = { queue: fc.nat(32), talkLimit: oneOf("1s", "2500ms", "2h") };
const network = fc.record(
  {
    delay: time,
    jitter: time,
    loss: upTo(100, "%"),
    burst: fc.double({ min: 1, max: 50, noNaN: true }),
    duplicate: upTo(100, "%"),
    bunch: time,
    range: fc.oneof(oneOf("unlimited"), upTo(900, "m")),
  },
  { requiredKeys: ["loss"] },
);

function scenarioWith([ana, ben, truck, ops]) {
  const handset = oneOf(ana, ben);
  const names = fc.shuffledSubarray([ana, ben, truck]);
  const each = (value) => tuple(handset, value).map((pair) => new Map([pair]));
  const user = (digit) =>
    fc.record({
      priority: fc.integer({ min: 1, max: 255 }),
      mayOverride: fc.boolean(),
      receiveOnly: fc.boolean(),
      mayChooseOverriding: fc.boolean(),
      mayDeclare: fc.shuffledSubarray(["emergency", "imminent-peril"]),
      mayCall: fc.boolean(),
      hear: fc.option(hear, { nil: undefined }),
      audio: oneOf("half-duplex", "full-duplex"),
      board: oneOf(undefined, "esp32s3"),
      password: secret,
      key: oneOf(digit.repeat(32)),
    });
  const gateway = { address: "10.0.0.1", port: 1, localPort: 2 };
  const group = fc.oneof(
    some({
      ...rules,
      hear,
      override: oneOf("dual", "none"),
      home: oneOf("iwf"),
      priorities: each(fc.integer({ min: 1, max: 255 })),
      filter: fc.boolean(),
      gateway: oneOf(gateway),
    }).map((group) => ({ ...group, members: [truck, ben, ana] })),
    some({ ...rules, multicast: oneOf("239.1.1.1") }).map((group) => ({
      ...group,
      members: [ana, ben],
      mode: "off-network",
      key: "3".repeat(32),
    })),
  );
  const list = fc.shuffledSubarray([ana, ben, truck], { minLength: 1 });
  const actions = {
    press: list,
    release: list,
    cut: list,
    restore: list,
    callType: each(oneOf("normal", "emergency")),
    choose: each(oneOf("overriding", "default")),
    select: each(oneOf(ops)),
    volume: each(fc.nat(10)),
    call: oneOf([ana, ben]),
    hangUp: fc.array(handset, { minLength: 1, maxLength: 1 }),
    tap: each(oneOf("ptt", "cycle")),
    hold: each(oneOf("up")),
    letGo: each(oneOf("cycle")),
    gesture: each(oneOf("emergency")),
    block: oneOf([ana, "server"]),
    unblock: oneOf([truck, ben]),
    move: each(tuple(fc.integer({ min: -99, max: 99 }), upTo(99, ""))),
    drift: each(upTo(500, "ppm")),
    stall: time,
    nat: handset,
    roam: each(time),
    restart: oneOf("server", "iwf", ana),
    network,
    expect: fc.record(
      {
        talking: names,
        queued: names,
        hears: each(names),
        shows: each(oneOf("idle")),
        light: each(oneOf("queued")),
      },
      { requiredKeys: ["queued"] },
    ),
  };
  const step = fc.oneof(
    fc.record({ at: time, press: list, say: oneOf("a.wav") }),
    ...Object.entries(actions).map(([verb, value]) => fc.record({ at: time, [verb]: value })),
  );
  const fleet = fc.record(
    {
      users: tuple(user("1"), user("2")).map(
        ([a, b]) =>
          new Map([
            [ana, a],
            [ben, b],
            [truck, { radio: "lmr" }],
          ]),
      ),
      groups: tuple(group).map(([group]) => new Map([[ops, group]])),
      domain: oneOf("a.example"),
      callTypes: oneOf(["normal"], ["emergency", "normal"]),
      codec: oneOf("pcma"),
      timers: some({ T1: oneOf("2s"), C101: oneOf(3), T3: oneOf(0) }),
      server: oneOf("10.0.0.2:5070"),
      wifi: fc.record({ ssid: secret, password: secret }),
      privateCalls: some({
        ...rules,
        duplex: oneOf("full"),
        timeLimit: oneOf("5m", "1500ms"),
        overriddenAudioTo: fc.subarray(["peer", "recorder", ben]),
      }),
    },
    { requiredKeys: ["users", "groups"] },
  );
  const voices = each(oneOf("a.wav", { tone: 440.5 }));
  return fc.record(
    { fleet, seed: fc.nat(), network, voices, steps: fc.array(step) },
    { requiredKeys: ["fleet"] },
  );
}

const withoutLines = ({ steps, ...rest }) => ({
  ...rest,
  steps: steps.map((step) => ({ ...step, line: 0 })),
});

test("a scenario that is written reads back the same", (t) => {
  const path = saved(t, { "scenario.yaml": "", "a.wav": wavBytes({ data: Buffer.alloc(4) }) });
  const folder = dirname(path);
  const names = fc.uniqueArray(name, { minLength: 4, maxLength: 4, selector: foldName });
  fc.assert(
    fc.property(names.chain(scenarioWith), oneOf(folder, undefined), (value, savedIn) => {
      const scenario = scenarioFrom(value, folder);
      writeFileSync(path, scenarioText(scenario, { secrets: true, folder: savedIn }));
      t.deepEqual(withoutLines(readScenario(path, () => {})), scenario);
    }),
    { seed: 1, numRuns: 200, endOnFailure: true },
  );
});

test("the text has a line for each step, and no defaults or secrets", (t) => {
  const scenario = scenarioFrom({
    fleet: {
      users: { ana: { priority: 5, password: "hunter", key: "1".repeat(32) } },
      groups: { ops: { members: ["ana"] } },
      wifi: { ssid: "net", password: "hunter" },
    },
    steps: [{ at: "2020ms", press: "ana", network: { loss: "7%" } }],
  });
  t.is(
    scenarioText(scenario),
    `version: 1
fleet:
  users:
    ana: { priority: 5 }
  groups:
    ops: { members: [ ana ] }
  wifi: { ssid: "net" }
seed: 1
duration: 3.02s
steps:
  - { at: 2.02s, press: ana }
  - { at: 2.02s, network: { loss: 7% } }
`,
  );
});
