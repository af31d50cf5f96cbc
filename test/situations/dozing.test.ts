// Handsets with `power: saving`, as their users and their server find them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { wavHeader } from "../../host-sim/files/sound/wav-writer.js";
import { withKeys } from "../support/keyed-fleet.js";
import { OtherServer } from "../support/other-server.js";
import { run } from "../support/run.js";
import { scratch } from "../support/scratch.js";
import { amplitudeAt, sine } from "../support/signals.js";

const EVERYONE = ["ana", "ben", "cy"];
const fleetWith = (ops = {}, more = {}) => ({
  power: "saving",
  users: { ana: {}, ben: {}, cy: {} },
  groups: { ops: { members: EVERYONE, ...ops } },
  ...more,
});
const FLEET = fleetWith();
const PAIR = { ...fleetWith({ members: ["ana", "ben"] }), users: { ana: {}, ben: {} } };
const ms = (timeMs) => `${timeMs}ms`;
const statesOf = ({ power }, name) => power.filter(({ user }) => user === name);

function played(t, scenario, options = {}) {
  const events = [];
  const log = (_node, event, atMs) => events.push({ ...event, atMs });
  const result = run({ fleet: FLEET, ...scenario }, { ...options, observers: [{ log }] });
  t.deepEqual(result.failures, []);
  return { ...result, events };
}

test("a handset dozes after 3 s of quiet, and the report says for how long it was awake", (t) => {
  const { awakeShare } = played(t, {
    duration: "100s",
    steps: [
      { at: "2.9s", expect: { dozing: [] } },
      { at: "3.5s", expect: { dozing: EVERYONE } },
      { at: "50s", press: "ana" },
      { at: "60s", release: "ana" },
      { at: "62.9s", expect: { dozing: [] } },
      { at: "63.5s", expect: { dozing: EVERYONE } },
    ],
  });
  t.deepEqual(Object.keys(awakeShare), EVERYONE);
  for (const share of Object.values(awakeShare)) t.is(Math.round(100 * share), 16);
});

test("without the key nobody dozes", (t) => {
  const { power: _power, ...fleet } = FLEET;
  const { awakeShare, power } = played(t, { fleet, duration: "20s", steps: [] });
  t.deepEqual([awakeShare, power], [{ ana: 1, ben: 1, cy: 1 }, []]);
});

for (const [board, mostMs] of [
  ["esp32s3", 20],
  ["m5stack_cores3", 35],
]) {
  test(`a press on a dozing ${board} is granted within ${mostMs} ms`, (t) => {
    const steps = Array.from({ length: 8 }, (_, round) => 10_000 + 13_013 * round).flatMap((at) => [
      { at: ms(at - 1), expect: { dozing: ["ana", "ben"] } },
      { at: ms(at), press: "ana" },
      { at: ms(at + 200), release: "ana" },
    ]);
    const fleet = { ...PAIR, users: { ana: { board }, ben: {} } };
    const { accessTime } = played(t, { fleet, steps, network: { beacon: "307ms" } });
    t.is(accessTime.count, 8);
    t.true(accessTime.maxMs <= mostMs, `${accessTime.maxMs} ms`);
  });
}

/** A word of 60 ms for each note. */
const NOTES_HZ = [400, 1000, 1600, 2200, 2800, 700, 1300, 1900];
const WORD = 480;

/** Ana says the words, and hums until 3 s are up. Gives Ben's delays, and the notes that he heard. */
function heardBy(t, scenario, pressAtMs) {
  const samples = Int16Array.from({ length: 24_000 }, (_, at) =>
    sine(NOTES_HZ[Math.floor(at / WORD)] ?? 250)(at),
  );
  const folder = scratch(t);
  const wav = [wavHeader(samples.byteLength, 8000), Buffer.from(samples.buffer)];
  writeFileSync(join(folder, "words.wav"), Buffer.concat(wav));
  const steps = [
    { at: "0s", nat: "ben" },
    { at: ms(pressAtMs), press: "ana", say: "words.wav" },
    { at: ms(pressAtMs + 3500), release: "ana" },
  ];
  const result = played(t, { ...scenario, steps }, { folder });
  const isLoud = (sample, at) => at > 8 * pressAtMs && Math.abs(sample) > 4000;
  const [said, heard] = [result.microphone("ana"), result.loudspeaker("ben")];
  const lateMs = (find) => (heard[find](isLoud) - said[find](isLoud)) / 8;
  const notes = Array.from({ length: 50 }, (_, slice) => {
    const from = heard.findIndex(isLoud) + 80 * slice;
    return NOTES_HZ.find((hz) => amplitudeAt(heard.subarray(from, from + 80), hz) > 6000);
  });
  return { startMs: lateMs("findIndex"), endMs: lateMs("findLastIndex"), notes };
}

for (const call of ["chat", "prearranged"]) {
  for (const beaconMs of [102, 307]) {
    test(`a ${call} call's first words all come, at most ${beaconMs} ms late, and catch up`, (t) => {
      const fleet = { ...PAIR, groups: { ops: { members: ["ana", "ben"], call } } };
      const network = { beacon: ms(beaconMs) };
      const awake = heardBy(t, { fleet: { ...fleet, power: "full" }, network }, 7000);
      for (const part of [0, 0.25, 0.5, 0.75]) {
        // The first is just after a beacon.
        const pressAtMs = Math.round((30 + part) * beaconMs * (beaconMs > 200 ? 1 : 3)) - 15;
        const { startMs, endMs, notes } = heardBy(t, { fleet, network }, pressAtMs);
        t.deepEqual([...new Set(notes.filter(Boolean))], NOTES_HZ);
        t.true(notes.filter((hz) => hz === 400).length >= 4, "the first word is cut short");
        t.true(startMs <= awake.startMs + beaconMs, `${startMs} ms at the start`);
        t.true(endMs <= awake.endMs + 20, `${endMs} ms at the end, and ${awake.endMs} ms awake`);
      }
    });
  }
}

test("an access point holds a packet for a dozing handset until its beacon", (t) => {
  const { timeline } = played(t, {
    network: { beacon: "300ms" },
    steps: [{ at: "8.2s", press: "ana" }],
    duration: "9s",
  });
  t.is(timeline.find(({ user, shows }) => user === "ben" && shows === "listening").atMs, 8400);
});

for (const mode of ["on-network", "off-network"]) {
  test(`an emergency lights every screen, ${mode}, and its own until it is ended`, (t) => {
    const result = played(t, {
      fleet: fleetWith({ mode }),
      duration: "90s",
      steps: [
        { at: "10s", callType: { ana: "emergency" } },
        { at: "30s", press: "ana" },
        { at: "31s", expect: { hears: { ben: ["ana"] } } },
        { at: "45s", release: "ana" },
        { at: "70s", callType: { ana: "normal" } },
      ],
    });
    const stateAt = (name, timeMs) =>
      statesOf(result, name).findLast(({ atMs }) => atMs <= timeMs).state;
    const saving = mode === "on-network" ? "dozing" : "resting";
    t.deepEqual(
      statesOf(result, "ana").map(({ state, atMs }) => [state, Math.floor(atMs / 1000)]),
      [
        [saving, 3],
        ["awake", 10],
        [saving, 73],
      ],
    );
    const shown = result.screens.filter(({ badges }) => badges.join().includes("EMERGENCY"));
    t.true(shown.some(({ user }) => user === "ben"));
    for (const { user, atMs } of shown) t.is(stateAt(user, atMs), "awake");
    t.is(stateAt("ben", 44_000), "awake");
    t.is(result.awakeShare.ben === 1, mode === "off-network");
  });
}

test("a key wakes a handset, and an open menu keeps it awake", (t) => {
  played(t, {
    steps: [
      { at: "10s", tap: { ana: "menu" } },
      { at: "10.01s", expect: { dozing: ["ben", "cy"] } },
      { at: "19s", expect: { dozing: ["ben", "cy"] } },
      { at: "26s", expect: { dozing: EVERYONE } },
    ],
  });
});

test("a dozing handset's low battery is heard, and reported", (t) => {
  const steps = [{ at: "11s", battery: { ana: "15%" } }];
  const { loudspeaker, events } = played(t, { steps, duration: "14s" });
  t.true(loudspeaker("ana").subarray(88_000).some(Boolean));
  t.true(events.some(({ type }) => type === "low-battery"));
});

test("a private call reaches a dozing handset behind a NAT, and keeps both awake", (t) => {
  played(t, {
    fleet: withKeys(FLEET),
    network: { beacon: "307ms" },
    steps: [
      { at: "0s", nat: EVERYONE },
      { at: "100s", call: ["ana", "ben"] },
      { at: "120s", expect: { dozing: ["cy"] } },
      { at: "120s", press: "ben" },
      { at: "121s", expect: { hears: { ana: ["ben"], cy: [] } } },
      { at: "121s", release: "ben" },
      { at: "122s", hangUp: "ben" },
      { at: "135s", expect: { dozing: EVERYONE } },
    ],
  });
});

for (const call of ["chat", "prearranged"]) {
  for (const isKeyed of [false, true]) {
    for (const network of [{}, { delay: "60ms", beacon: "307ms" }]) {
      const title = `in a ${call} group ${isKeyed ? "with" : "without"} keys, at ${network.delay ?? "10ms"} a hop`;
      test(`no idle minute has over 15 datagrams ${title}`, (t) => {
        const plain = { ...PAIR, groups: { ops: { members: ["ana", "ben"], call } } };
        const { packets, events } = played(t, {
          fleet: isKeyed ? withKeys(plain) : plain,
          network,
          steps: [
            { at: "900s", press: "ben" },
            { at: "902s", expect: { hears: { ana: ["ben"] } } },
          ],
        });
        const idle = packets.filter(
          ({ from, to, atMs }) => [from, to].includes("ana") && atMs > 7000 && atMs < 900_000,
        );
        const inMinuteFrom = (first) =>
          idle.filter(({ atMs }) => atMs >= first.atMs && atMs < first.atMs + 60_000).length;
        t.is(Math.max(...idle.map(inMinuteFrom)), 14);
        t.deepEqual(
          events.filter(({ atMs }) => atMs > 7000 && atMs < 900_000),
          [],
        );
        const sentAtMs = new Map();
        for (const { from, source, atMs } of packets) {
          if (from !== "ana" || atMs >= 900_000) continue;
          const gapMs = atMs - (sentAtMs.get(source.port) ?? atMs);
          if (gapMs > 28_000) t.fail(`port ${source.port} was silent for ${gapMs} ms`);
          sentAtMs.set(source.port, atMs);
        }
        const inUse = [...sentAtMs.values()].filter((atMs) => atMs >= 873_000);
        t.is(inUse.length, call === "chat" ? 3 : 1);
      });
    }
  }
}

/** A fault at each point of a round that has a report in it. */
const PHASES_MS = Array.from({ length: 14 }, (_, at) => 45_200 + 4500 * at);

test("a lost server is noticed within 17 s, and a lost handset as soon as if it were awake", (t) => {
  for (const cutAtMs of PHASES_MS) {
    const { timeline, events } = played(t, {
      fleet: withKeys(PAIR),
      duration: ms(cutAtMs + 20_000),
      steps: [{ at: ms(cutAtMs), cut: "ana" }],
    });
    const shown = timeline.findLast(({ user }) => user === "ana");
    const lost = events.find(({ type }) => type === "lost");
    t.is(shown.shows, "no-service");
    t.true(shown.atMs - cutAtMs <= 17_000, `${shown.atMs - cutAtMs} ms at the handset`);
    t.true(lost.atMs - cutAtMs <= 13_500, `${lost.atMs - cutAtMs} ms at the server`);
  }
});

for (const call of ["chat", "prearranged"]) {
  test(`a dozing handset is back in its ${call} group 11 s after the server restarts`, (t) => {
    const fleet = withKeys({ ...PAIR, groups: { ops: { members: ["ana", "ben"], call } } });
    for (const atMs of PHASES_MS) {
      played(t, {
        fleet,
        steps: [
          { at: ms(atMs), restart: "server" },
          { at: ms(atMs + 11_000), press: "ben" },
          { at: ms(atMs + 12_000), expect: { hears: { ana: ["ben"] } } },
        ],
      });
    }
  });
}

test("a dozing handset stays in service on a link that loses a tenth of its packets", (t) => {
  const { timeline } = played(t, { network: { loss: "10%" }, steps: [], duration: "600s" });
  t.deepEqual(
    timeline.filter(({ atMs }) => atMs > 5000),
    [],
  );
});

for (const [refreshMs, mostPerMinute] of [
  [undefined, 21],
  [300_000, 11],
]) {
  test(`with another make's server and refreshes of ${refreshMs ?? 30_000} ms, it probes its call`, (t) => {
    const server = new OtherServer({ settings: { power: "saving", sip: { refreshMs } } });
    server.rig.advance(3000);
    server.ana.rota.setOn(true);
    server.heard.length = server.media.length = 0;
    server.rig.advance(540_000);
    const probes = [...server.requests("UPDATE"), ...server.requests("OPTIONS")];
    const perMinute = (2 * server.heard.length + server.media.length) / 9;
    t.log(perMinute);
    t.is(probes.length, 20);
    t.true(perMinute <= mostPerMinute, `${perMinute} datagrams a minute`);
  });
}

test("a cut of 3 s takes no dozing handset out of its call", (t) => {
  for (let atMs = 24_000; atMs < 52_000; atMs += 1499) {
    const steps = [
      { at: ms(atMs), cut: "ana" },
      { at: ms(atMs + 3000), restore: "ana" },
    ];
    const { events } = played(t, { fleet: PAIR, steps, duration: ms(atMs + 15_000) });
    t.false(events.some(({ type }) => type === "left"));
  }
});

test("a dozing handset is reached again 28 s after its NAT changes address", (t) => {
  for (const fleet of [PAIR, withKeys(PAIR)]) {
    for (const atMs of PHASES_MS) {
      const steps = [
        { at: "0s", nat: "ana" },
        { at: ms(atMs), nat: "ana" },
        { at: ms(atMs + 28_000), press: "ben" },
        { at: ms(atMs + 28_600), expect: { hears: { ana: ["ben"] } } },
      ];
      played(t, { fleet, steps, duration: ms(atMs + 28_600) });
    }
  }
});
