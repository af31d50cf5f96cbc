// The `freeze` step: the script stops, and the audio hardware goes on.
import test from "ava";
import { run } from "../support/run.js";
import { amplitudeAt, between, steepestStep } from "../support/signals.js";

const BEST = { codec: "g722", voice: { level: "auto", repair: "auto" } };
const fleetOf = (group = {}, rest = {}) => ({
  users: { ana: {}, ben: {} },
  groups: { ops: { members: ["ana", "ben"], ...group } },
  ...rest,
});
const TALK = [
  { at: "2s", press: "ana" },
  { at: "13s", release: "ana" },
];

/** Twice a second, and a millisecond later each time, so as to meet every moment of a frame. */
const stalls = (user, length) =>
  Array.from({ length: 20 }, (_, n) => ({ at: `${2500 + 501 * n}ms`, freeze: { [user]: length } }));

function logged(scenario) {
  const lines = [];
  const result = run(scenario, {
    observers: [{ logLine: (...line) => lines.push(line.slice(0, 2)) }],
  });
  return { ...result, audioLog: lines.filter(([, text]) => text.startsWith("audio")) };
}

for (const [kind, fleet, delay] of [
  ["on-network", fleetOf(), "10ms"],
  ["wideband, with level and repair", fleetOf({}, BEST), "10ms"],
  ["off-network, out of step with the bus", fleetOf({ mode: "off-network" }, BEST), "7ms"],
]) {
  test(`${kind}: a stall of 30 ms at either end changes no sample, within 100 ms`, (t) => {
    const scenario = { fleet, network: { delay }, duration: "16s" };
    const calm = run({ ...scenario, steps: TALK });
    for (const user of ["ana", "ben"]) {
      const stalled = logged({ ...scenario, steps: [...TALK, ...stalls(user, "30ms")] });
      const heard = stalled.loudspeaker("ben");
      t.is(
        calm.loudspeaker("ben").findIndex((sample, at) => sample !== heard[at]),
        -1,
        user,
      );
      t.deepEqual(stalled.audioLog, []);
      t.true(stalled.mouthToEar.count > 15 && stalled.mouthToEar.maxMs <= 100);
    }
  });
}

test("a longer stall is concealed without a click, logged, and caught up", (t) => {
  const delays = [];
  const scenario = {
    fleet: fleetOf(),
    voices: { ana: { tone: 100 } },
    steps: [...TALK, { at: "4s", freeze: { ben: "200ms" } }],
  };
  const { loudspeaker, audioLog } = logged(scenario);
  t.deepEqual(audioLog, [["ben", "audio: underruns 1"]]);
  t.true(amplitudeAt(between(loudspeaker("ben"), 4060, 4080), 100) > 3000);
  t.true(between(loudspeaker("ben"), 4120, 4200).every((sample) => sample === 0));
  t.true(steepestStep(loudspeaker("ben")) < 1200);
  run(scenario, { onDelay: (_talker, _listener, delayMs) => delays.push(delayMs) });
  t.true(delays.at(-1) <= 100);
});

test("packets, timers, buttons and commands wait for the thaw", (t) => {
  const { timeline, packets, screens } = run({
    fleet: fleetOf(),
    steps: [
      { at: "2s", freeze: { ana: "1s", ben: "2s" } },
      { at: "2.1s", press: "ana" },
      { at: "2.2s", volume: { ben: 3 } },
      { at: "2.5s", freeze: { ben: "100ms" } },
      { at: "5s", expect: { hears: { ben: ["ana"] } } },
    ],
  });
  const first = (user, state) => timeline.find((it) => it.user === user && it.shows === state).atMs;
  t.deepEqual([first("ana", "requesting"), first("ben", "listening")], [3000, 4000]);
  const whileFrozen = ({ atMs }) => atMs > 2000 && atMs < 4000;
  t.false(packets.filter(whileFrozen).some(({ from }) => from === "ben"));
  t.false(screens.filter(whileFrozen).some(({ user }) => user === "ben"));
});

test("a script that stays frozen for 5 s is restarted by the watchdog", (t) => {
  const bootsOf = (length) => {
    const boots = [];
    const logLine = (user, line, atMs) => user === "ben" && /^boot/.test(line) && boots.push(atMs);
    const steps = [{ at: "2s", freeze: { ben: length } }];
    run({ fleet: fleetOf(), steps, duration: "9s" }, { observers: [{ logLine }] });
    return boots;
  };
  t.deepEqual([bootsOf("4.9s"), bootsOf("60s")], [[0], [0, 7000]]);
});

for (const board of ["m5stack_cores3", "m5atom_s3r_echo_base"]) {
  test(`${board} sounds the override tone and the time warning while it talks`, (t) => {
    const { loudspeaker, timeline, failures } = run({
      fleet: {
        users: { ana: { board }, ben: { priority: 200 }, cy: { hear: "both" } },
        groups: { ops: { members: ["ana", "ben", "cy"], override: "dual", talkLimit: "10s" } },
      },
      steps: [
        { at: "2s", press: "ana" },
        { at: "3s", press: "ben" },
        { at: "3.4s", expect: { hears: { ana: [], cy: ["ana", "ben"] } } },
        { at: "4s", release: "ben" },
        { at: "12s", release: "ana" },
      ],
    });
    const loudest = (fromMs, toMs, hz) => {
      const starts = Array.from({ length: (toMs - fromMs) / 10 }, (_, n) => fromMs + 10 * n);
      return Math.max(
        ...starts.map((ms) => amplitudeAt(between(loudspeaker("ana"), ms, ms + 20), hz)),
      );
    };
    t.deepEqual(failures, []);
    t.false(timeline.some(({ shows }) => shows === "timed-out"));
    t.true(loudest(3000, 3400, 1800) > 5000);
    t.true(loudest(5000, 11900, 2000) > 5000);
  });
}

test("a server is not probed while its media comes, nor during an off-network talk", (t) => {
  for (const mode of ["on-network", "off-network"]) {
    const { packets, failures } = run({
      fleet: fleetOf({ mode, talkLimit: "60s" }),
      steps: [
        { at: "2s", press: "ana" },
        { at: "30s", release: "ana" },
        { at: "35s", call: ["ana", "ben"] },
        { at: "36s", press: "ben" },
        { at: "37s", expect: { hears: { ana: ["ben"] } } },
      ],
    });
    const asked = (fromMs, toMs) =>
      packets.filter(({ from, destination: { port }, atMs }) => {
        return from === "ben" && port === 5060 && atMs > fromMs && atMs < toMs;
      }).length;
    // One keeps the NAT open.
    t.deepEqual([asked(2500, 20_000), asked(20_000, 30_000)], [0, 1]);
    if (mode === "off-network") t.is(asked(30_000, 31_000), 1);
    t.deepEqual(failures, []);
  }
});
