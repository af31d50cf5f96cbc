// What users stored under the first release opens whole in every later one.
import { fileURLToPath } from "node:url";
import test from "ava";
import { readFleet } from "../../../host-sim/fleet/read-fleet.js";
import { readScenario } from "../../../host-sim/simulator/scenario/read-scenario.js";
import { observe } from "../../support/run.js";

const pathOf = (name) => fileURLToPath(new URL(`version-1/${name}.yaml`, import.meta.url));
const KEY = "000102030405060708090a0b0c0d0e0";

test("a version 1 fleet and its secrets open whole", (t) => {
  const fleet = readFleet(pathOf("fleet"));
  t.like(fleet, {
    domain: "hut.example",
    callTypes: ["normal", "emergency"],
    codec: "pcma",
    timers: { T1: 2000, C101: 5 },
    server: { address: "192.0.2.10", port: 5070 },
    wifi: { ssid: "Hut", password: "the hut's word" },
    privateCalls: {
      duplex: "half",
      rules: { override: "dual", queueLimit: 1, talkLimitMs: 10_000 },
      overriddenAudioTo: { peer: true, recorder: true, listeners: [{ name: "cy" }] },
    },
  });
  t.like(Object.fromEntries(fleet.users), {
    ana: { priority: 10, mayOverride: false, hear: "both", mayChooseOverriding: true },
    ben: { priority: 120, audio: "full-duplex", password: "ben's word", key: `${KEY}b` },
    cy: { receiveOnly: true, uri: "sip:cy@hut.example" },
    truck: { radio: "lmr" },
  });
  t.like(Object.fromEntries(fleet.groups), {
    ops: {
      members: ["ana", "ben", "cy", "truck"].map((name) => ({ name })),
      rules: { override: "dual", queueLimit: 3, talkLimitMs: 20_000 },
      hear: "overridden",
      home: "iwf",
      filter: true,
      gateway: { address: "192.0.2.20", port: 34001, localPort: 32001 },
    },
    field: { mode: "off-network", multicastAddress: "239.255.7.7", key: `${KEY}f` },
  });
});

test("a version 1 scenario opens whole, and runs", (t) => {
  const scenario = readScenario(pathOf("scenario"));
  const network = { delayMs: 5, jitterMs: 2, burst: 2, duplicate: 0.01, rangeM: 300 };
  t.like(scenario, { seed: 7, durationMs: 9000, network });
  t.is(scenario.steps.length, 22);
  const { failures, expectations } = observe(scenario);
  t.deepEqual(failures, []);
  t.is(expectations.length, 4);
});
