import { join } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../../../../host-sim/files/package-root.js";
import { readClip } from "../../../../host-sim/files/sound/wav.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { World } from "../../../../host-sim/simulator/world/world.js";
import { withKeys } from "../../../support/keyed-fleet.js";
import { run } from "../../../support/run.js";

const CLIP = join(PACKAGE_ROOT, "host-sim/examples/speech/copy.wav");
const fleetOf = (group = {}) => ({
  users: { ana: { priority: 10 }, ben: { priority: 10 }, cy: { priority: 50 }, dee: {} },
  groups: { ops: { members: ["ana", "ben", "cy", "dee"], ...group } },
});
const fleet = fleetOf();
const QUEUEING = [
  { at: "2s", press: "ana" },
  { at: "2.5s", press: "ben" },
  { at: "3.5s", release: "ana" },
  { at: "4s", release: "ben" },
];

test("expectations of sound hold 300 ms after each change", (t) => {
  const changes = [
    [{ press: "ana" }, ["ana"]],
    [{ press: "cy" }, ["cy"]],
    [{ release: "cy" }, []],
    [{ press: "ben" }, ["ben"]],
    [{ volume: { dee: 1 } }, ["ben"]],
    [{ volume: { dee: 0 } }, []],
  ];
  const steps = changes.flatMap(([step, heard], i) => [
    { at: `${2 + i}s`, ...step },
    { at: `${2 + i}.3s`, expect: { hears: { dee: heard } } },
  ]);
  t.deepEqual(run({ fleet, steps }).failures, []);
});

test("`say` begins as the permit tone ends, and silence follows it for that press only", (t) => {
  const { samples } = readClip(CLIP);
  const result = run({
    fleet,
    steps: [
      { at: "2s", press: "ana", say: CLIP },
      { at: "5s", release: "ana" },
      { at: "6s", press: "ana" },
    ],
  });
  const toneEnd = result
    .loudspeaker("ana")
    .subarray(0, 3 * 8000)
    .findLastIndex(Boolean);
  const spoken = result.microphone("ana");
  const start = spoken.findIndex(Boolean) - samples.findIndex(Boolean);
  t.true(start >= toneEnd && start - toneEnd <= 8 * 5, `${start - toneEnd}`);
  t.deepEqual(spoken.slice(start, start + samples.length), samples);
  t.false(spoken.subarray(start + samples.length, 6 * 8000).some(Boolean));
  t.true(spoken.subarray(6.5 * 8000).some(Boolean));
});

test("access time counts only presses that did not queue", (t) => {
  const { accessTime, presses } = run({ fleet, steps: QUEUEING, network: { delay: "35ms" } });
  t.like(accessTime, { count: 1, maxMs: 70 });
  t.deepEqual(presses[1], { user: "ben", atMs: 2500, releasedAtMs: 4000 });
});

test("mouth to ear is the shift between the two waveforms, for speech and for a tone", (t) => {
  const network = { delay: "45ms" };
  const steps = [{ at: "2s", press: "ana" }];
  const speech = run({ fleet, network, steps, duration: "4s", voices: { ana: CLIP } });
  const [spoken, played] = [speech.microphone("ana"), speech.loudspeaker("dee")];
  const misfit = (lag) =>
    spoken
      .subarray(20000, 24000)
      .reduce((sum, x, i) => sum + (played[20000 + i + lag] - x) ** 2, 0);
  const misfits = Array.from({ length: 2000 }, (_, lag) => misfit(lag));
  const delayMs = misfits.indexOf(Math.min(...misfits)) / 8;
  t.true(delayMs > 2 * 45);
  t.is(speech.mouthToEar.medianMs, delayMs);
  t.like(run({ fleet, network, steps }).mouthToEar, { minMs: delayMs, maxMs: delayMs });
});

test("both parties of a full-duplex call are talking, and `say` starts at the press", (t) => {
  const full = { audio: "full-duplex" };
  const result = run({
    fleet: {
      ...fleet,
      users: { ...fleet.users, ana: full, ben: full },
      privateCalls: { duplex: "full" },
    },
    steps: [
      { at: "1s", call: ["ana", "ben"] },
      { at: "2s", expect: { talking: ["ana", "ben"], hears: { ana: ["ben"], ben: ["ana"] } } },
      { at: "2s", press: "ana", say: CLIP },
    ],
  });
  t.deepEqual(result.failures, []);
  t.deepEqual(result.microphone("ana").slice(16000, 20000), readClip(CLIP).samples.slice(0, 4000));
});

test("each group's queue is judged on its own", (t) => {
  const users = Object.fromEntries([..."abcdef"].map((name) => [name, {}]));
  const groups = { one: { members: [..."abc"] }, two: { members: [..."def"] } };
  const steps = [..."adcbef"].map((press, i) => ({ at: `${2000 + 200 * i}ms`, press }));
  const checks = ["cbef", "ecfb", "bcef"].map((order) => ({
    at: "4s",
    expect: { queued: [...order] },
  }));
  const { expectations } = run({ fleet: { users, groups }, steps: [...steps, ...checks] });
  t.deepEqual(
    expectations.map(({ seen, passed }) => [seen.join(""), passed]),
    [
      ["cbef", true],
      ["ecfb", true],
      ["cbef", false],
    ],
  );
});

for (const mode of ["on-network", "off-network"]) {
  test(`${mode}: the chart of an encrypted fleet reads like a clear one's`, (t) => {
    const news = ({ messages }) =>
      messages
        .filter(({ protocol, repeat, atMs }) => protocol === "floor" && !repeat && atMs >= 2000)
        .map(({ from, to, name, detail }) => `${from} > ${to}: ${name} (${detail})`);
    const keyed = withKeys(fleetOf({ mode }));
    const sealed = run({ fleet: keyed, steps: QUEUEING });
    t.deepEqual(news(sealed), news(run({ fleet: fleetOf({ mode }), steps: QUEUEING })));
    t.true(news(sealed).some((line) => line.includes("Floor Taken (ana)")));
    t.is(news(sealed).filter((line) => line.includes("Floor Queue Position Info")).length, 1);
    t.false(
      sealed.packets.some(({ bytes }) => Buffer.from(bytes.subarray(8, 12)).includes("MCPT")),
    );
    const text = JSON.stringify(sealed.messages);
    t.false(text.includes(keyed.users.ana.key) || text.includes(keyed.users.ana.password));
  });
}

test("a message that is lost has no arrival", (t) => {
  const steps = [{ at: "1.9s", cut: ["ana"] }, ...QUEUEING];
  const requests = run({ fleet, steps }).messages.filter(({ name }) => name === "Floor Request");
  t.like(requests[0], { from: "ana", arrivedAtMs: undefined, repeat: false });
  t.like(requests[1], { from: "ana", repeat: true });
  t.like(
    requests.find(({ from }) => from === "ben"),
    { atMs: 2500, arrivedAtMs: 2510 },
  );
});

test("an off-network message says whom it reached, and each press is news", (t) => {
  const steps = [{ at: "1s", cut: ["dee"] }, ...QUEUEING, { at: "5s", press: "ana" }];
  const requests = run({ fleet: fleetOf({ mode: "off-network" }), steps }).messages.filter(
    ({ name, from, repeat }) => name === "Floor Request" && from === "ana" && !repeat,
  );
  t.like(requests, [{ atMs: 2000, reached: ["ben", "cy"] }, { atMs: 5000 }]);
});

test("a restarted handset keeps its storage, draws new random numbers, and works", (t) => {
  const { failures, floor, screens } = run({
    fleet,
    steps: [
      { at: "2s", press: "ana" },
      { at: "2.2s", release: "ana" },
      { at: "2.5s", volume: { ana: 0 } },
      { at: "3s", restart: "ana" },
      { at: "3s", restart: "iwf" },
      { at: "5s", press: "ana" },
      { at: "5.5s", expect: { hears: { ben: ["ana"] } } },
    ],
  });
  t.deepEqual(failures, []);
  t.is(new Set(floor.filter(({ type }) => type === "request").map(({ ssrc }) => ssrc)).size, 2);
  t.true(screens.findLast(({ user }) => user === "ana").badges.includes("MUTED"));
});

test("users in no group, empty groups and odd steps for a radio are harmless", (t) => {
  const { failures } = run({
    fleet: {
      users: {
        ana: {},
        loner: {},
        truck: { radio: "lmr" },
        spare: { radio: "lmr" },
        "ops (LMR)": {},
      },
      groups: { ops: { members: ["ana", "truck"] }, empty: { members: [] } },
    },
    steps: [
      { at: "0s", press: "spare" },
      { at: "1.5ms", press: "loner" },
      { at: "1s", restart: "truck" },
      { at: "1s", select: { truck: "ops" } },
      { at: "2s", press: "truck" },
      { at: "2.6s", expect: { talking: ["truck"], hears: { ana: ["truck"], loner: [] } } },
    ],
  });
  t.deepEqual(failures, []);
});

test("how time is cut into steps changes nothing", (t) => {
  const scenario = scenarioFrom({
    fleet,
    steps: QUEUEING,
    network: { loss: "10%", jitter: "20ms" },
  });
  const packetsBy = (stepMs) => {
    const packets = [];
    const sent = ({ atMs, bytes }) => packets.push(`${atMs} ${Buffer.from(bytes).toString("hex")}`);
    const world = new World(scenario, { observers: [{ sent }] });
    for (const { atMs, action } of scenario.steps) {
      while (world.nowMs < atMs) world.advanceTo(Math.min(atMs, world.nowMs + stepMs));
      world.apply(action);
    }
    return packets.join("\n");
  };
  t.true(packetsBy(7) === packetsBy(10_000));
});
