import { createHash } from "node:crypto";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../../host-sim/files/package-root.js";
import { enginePath, isEngineInstalled } from "../../../../host-sim/simulator/xs/install.js";
import { Worker } from "../../../../host-sim/simulator/xs/worker.js";
import { XsEngine } from "../../../../host-sim/simulator/xs/xs-engine.js";
import { withKeys } from "../../../support/keyed-fleet.js";
import { testNeeding } from "../../../support/outside.js";
import { run } from "../../../support/run.js";

const testInXs = (title, body) =>
  testNeeding("the XS engine: npm run setup:xs", isEngineInstalled(), title, body);

const ROUGH = { jitter: "30ms", loss: "8%", duplicate: "3%" };
const fleetOf = (group = {}, ana = {}, rest = {}) => ({
  users: { ana: { priority: 10, ...ana }, ben: { priority: 50 }, "zoë 🚒": { priority: 10 } },
  groups: { ops: { members: ["ana", "ben", "zoë 🚒"], ...group } },
  ...rest,
});
const OVERRIDE = [
  { at: "2s", press: "ana", say: join(PACKAGE_ROOT, "host-sim/examples/speech/copy.wav") },
  { at: "2.3s", press: "zoë 🚒" },
  { at: "2.6s", press: "ben" },
  { at: "3.2s", release: "ben" },
  { at: "3.4s", release: "ana" },
];
const HANDLING = [
  { at: "1s", drift: { ben: "300ppm" } },
  { at: "1s", tap: { ben: "down" } },
  { at: "1.2s", restart: "ben" },
  { at: "1.2s", roam: { ana: "100ms" } },
];

const SCENARIOS = {
  "on-network": { fleet: fleetOf(), steps: [...HANDLING, ...OVERRIDE] },
  dozing: {
    fleet: withKeys(fleetOf({}, {}, { power: "saving" })),
    duration: "31s",
    steps: [
      { at: "30s", press: "ben" },
      { at: "30.5s", release: "ben" },
    ],
  },
  "by name": { fleet: fleetOf({}, {}, { server: "ptt.local" }) },
  dual: { fleet: fleetOf({ override: "dual", hear: "both" }, {}, { codec: "pcma" }) },
  "through the IWF": { fleet: fleetOf({ override: "dual", home: "iwf" }, { radio: "lmr" }) },
  "off-network": { fleet: fleetOf({ mode: "off-network" }) },
  private: { fleet: fleetOf(), steps: [{ at: "1s", call: ["ana", "ben"] }, ...OVERRIDE] },
  "wideband, with stalls": {
    fleet: fleetOf({}, {}, { codec: "g722", voice: { level: "auto", repair: "auto" } }),
    steps: [...OVERRIDE, { at: "2.4s", freeze: { ana: "30ms", "zoë 🚒": "150ms" } }],
  },
  "encrypted on-network": { fleet: withKeys(fleetOf()) },
  "encrypted off-network": { fleet: withKeys(fleetOf({ mode: "off-network" })) },
};

const digest = (samples) => createHash("sha256").update(samples).digest("hex");

for (const [name, file] of Object.entries(SCENARIOS)) {
  testInXs(`${name}: XS gives the same packets, audio, screens and lights as Node`, (t) => {
    const scenario = { network: ROUGH, steps: OVERRIDE, duration: "3.8s", ...file };
    const [node, xs] = [run(scenario), run(scenario, { engine: new XsEngine() })];
    const air = ({ packets }) =>
      packets.map(
        ({ bytes, ...rest }) => JSON.stringify(rest) + Buffer.from(bytes).toString("hex"),
      );
    t.is(xs.engine, "xs");
    t.true(node.showsOf("ben").includes("talking"));
    t.deepEqual(air(xs), air(node));
    t.deepEqual([xs.screens, xs.lights], [node.screens, node.lights]);
    for (const user of Object.keys(file.fleet.users)) {
      t.is(digest(xs.loudspeaker(user)), digest(node.loudspeaker(user)));
      t.is(xs.world.radio(user).firmware.dropped, node.world.radio(user).firmware.dropped);
    }
  });
}

testInXs("the count of work repeats exactly, and keeps the DSP apart", (t) => {
  const measure = () => {
    const engine = new XsEngine();
    run({ fleet: fleetOf(), steps: [{ at: "1s", press: "ana" }], duration: "1.5s" }, { engine });
    return engine.computeOf("ben");
  };
  const { firmware, dsp } = measure();
  t.deepEqual(measure(), { firmware, dsp });
  t.true(firmware > 0 && dsp > firmware);
});

testInXs("an exception in XS, and the end of its process, become errors", (t) => {
  const worker = new Worker(enginePath(), () => "");
  t.teardown(() => worker.close());
  t.throws(() => worker.evaluate("throw new RangeError('lost')"), { message: /RangeError: lost/ });
  t.throws(() => worker.evaluate("(function f() { f(); f(); })()"), { message: /stopped/ });
});
