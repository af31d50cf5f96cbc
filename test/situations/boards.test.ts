// Each board's gestures, made with the buttons that it really has.
import test from "ava";
import { run } from "../support/run.js";
import { amplitudeAt, between } from "../support/signals.js";

const [PLAIN, ATOM, CORE] = ["esp32s3", "m5atom_s3r_echo_base", "m5stack_cores3"];
const GESTURE_BUTTON = { [PLAIN]: "cycle", [ATOM]: "ptt", [CORE]: "menu" };

/** ana has `board`. A step is its time in ms, and the rest of it. */
function on(board, steps, { ana = {}, groups = 2, mode = "on-network" } = {}) {
  const group = { members: ["ana", "ben", "chief"], mode };
  const r = run({
    fleet: {
      users: { ana: { board, ...ana }, ben: {}, chief: { priority: 200 } },
      groups: Object.fromEntries(Array.from({ length: groups }, (_, at) => [`g${at + 1}`, group])),
    },
    duration: `${Math.max(...steps.map(([atMs]) => atMs)) + 3000}ms`,
    steps: steps.map(([atMs, step]) => ({ at: `${atMs}ms`, ...step })),
  });
  const screenAt = (atMs = Infinity) =>
    r.screens.findLast((screen) => screen.user === "ana" && screen.atMs <= atMs);
  return {
    ...r,
    screenAt,
    isUrgent: (atMs) => screenAt(atMs).badges.some((badge) => badge.includes("EMERGENCY")),
    requests: r.floor.filter(({ from, type }) => from === "ana" && type === "request"),
    /** The pitches in ana's loudspeaker, note by note. */
    notes: (fromMs, toMs) => notesIn(r.loudspeaker("ana"), fromMs, toMs),
  };
}

function notesIn(sound, fromMs, toMs) {
  const pitches = [];
  for (let atMs = fromMs; atMs < toMs; atMs += 5) {
    const block = between(sound, atMs, atMs + 10);
    pitches.push([1200, 1400, 1600, 1800, 2000, 2400].find((hz) => amplitudeAt(block, hz) > 4000));
  }
  return pitches.filter((hz, at) => hz !== undefined && hz !== pitches[at - 1]);
}

const gesture = (atMs, name) => [atMs, { gesture: { ana: name } }];

/** Presses from `atMs` on: the lengths are down, up, down and so on. */
function presses(button, atMs, lengths) {
  const edge = (down) => {
    if (button === "ptt") return { [down ? "press" : "release"]: "ana" };
    return { [down ? "hold" : "letGo"]: { ana: button } };
  };
  let nextMs = atMs;
  return [0, ...lengths].map((ms, at) => {
    nextMs += ms;
    return [nextMs, edge(at % 2 === 0)];
  });
}

for (const board of [PLAIN, ATOM, CORE]) {
  const button = GESTURE_BUTTON[board];

  for (const mode of ["on-network", "off-network"]) {
    test(`${board}, ${mode}: two taps and a hold declare within 2 s, and key nothing`, (t) => {
      const steps = [
        [2000, { press: "chief" }],
        gesture(3000, "emergency"),
        [6000, { press: "ana" }],
      ];
      const r = on(board, [...steps, [7000, { expect: { talking: ["ana"] } }]], { mode });
      t.deepEqual([r.failures, r.isUrgent(4800), r.isUrgent(5000)], [[], false, true]);
      t.true(r.requests[0].atMs >= 6000);
      t.is(r.screenAt(5500).menu, undefined);
    });
  }

  test(`${board}: an emergency warns first, is confirmed, and a second one does not end it`, (t) => {
    const r = on(board, [gesture(2000, "emergency"), gesture(5000, "emergency")]);
    t.deepEqual(r.notes(2800, 3800), [2400, 2400, 2400]);
    t.deepEqual(r.notes(3800, 4900), [1200, 2400, 1200, 2400]);
    t.like(r.screenAt(3500), { headline: "EMERGENCY?", menu: undefined });
    t.true(r.isUrgent());
  });

  test(`${board}: steady pressure, a rattle, slow taps or an early let-go declare nothing`, (t) => {
    for (const lengths of [
      [6000],
      [80, 120, 3000],
      Array.from({ length: 7 }, () => 90),
      [80, 600, 80, 600, 3000],
      [80, 120, 80, 120, 1400],
    ]) {
      const { screens } = on(board, presses(button, 2000, lengths));
      t.false(
        screens.some(({ badges }) => badges.join().includes("EMERGENCY")),
        `${lengths}`,
      );
    }
  });
}

test("with no screen: a hold and two taps end an emergency, and nothing less does", (t) => {
  const r = on(PLAIN, [
    gesture(2000, "emergency"),
    ...presses("cycle", 5000, [4000]),
    gesture(10000, "hang-up"),
    gesture(12000, "end-emergency"),
  ]);
  t.deepEqual([r.isUrgent(12000), r.isUrgent(14000)], [true, false]);
  t.deepEqual(r.notes(13000, 15000), [2400, 2000, 2400]);
});

test("with no screen: an emergency that was fumbled at first is still declared", (t) => {
  t.true(on(PLAIN, presses("cycle", 2000, [700, 100, 80, 100, 80, 100, 80, 100, 1600])).isUrgent());
});

test("with no screen: three taps go to the next group, round to the first, and count it out", (t) => {
  const r = on(PLAIN, [gesture(2000, "next-group"), gesture(5000, "next-group")]);
  t.deepEqual([r.screenAt(3000).title, r.screenAt().title], ["g2", "g1"]);
  t.deepEqual(r.notes(2000, 5000), [1400, 1800, 2400, 1800, 1800]);
  t.deepEqual(r.notes(5000, 8000), [1400, 1800, 2400, 1800]);
  t.deepEqual(r.requests, []);
});

test("with no screen: one tap counts the group out, with a long note for five", (t) => {
  const r = on(PLAIN, [[1000, { select: { ana: "g7" } }], gesture(2000, "say-group")], {
    groups: 7,
  });
  t.deepEqual([r.notes(2000, 5000), r.screenAt().title], [[1400, 1800, 1800], "g7"]);
});

test("with no screen: a press straight after three taps goes to the new group", (t) => {
  const r = on(PLAIN, [gesture(2000, "next-group"), [2550, { press: "ana" }]]);
  t.like(r.screenAt(), { title: "g2", shows: "talking" });
  t.false(r.showsOf("ben").includes("listening"));
});

test("with no screen: two taps hang up", (t) => {
  const r = on(PLAIN, [
    [2000, { call: ["ben", "ana"] }],
    [3000, { expect: { light: { ana: "private-call" } } }],
    gesture(3000, "hang-up"),
    [5000, { expect: { light: { ana: "idle" } } }],
  ]);
  t.deepEqual([r.failures, r.notes(3000, 5000)], [[], [2400, 2000, 1600, 1200]]);
});

test("with no screen: a gesture that has nothing to do, or is none, says so", (t) => {
  for (const steps of [
    [gesture(2000, "hang-up")],
    [gesture(2000, "end-emergency")],
    [gesture(2000, "next-group")],
    presses("cycle", 2000, [80, 100, 80, 100, 80, 100, 80]),
  ]) {
    t.deepEqual(on(PLAIN, steps, { groups: 1 }).notes(2000, 5000), [1400, 1200, 1400, 1200]);
  }
});

test("the plain board asks at the first edge, the CoreS3 within 15 ms, the AtomS3R at 160 ms", (t) => {
  const [plain, core, atom] = [PLAIN, CORE, ATOM].map(
    (board) => on(board, [[2000, { press: "ana" }]]).requests[0].atMs - 2000,
  );
  t.deepEqual([plain, core <= 15, atom], [0, true, 160]);
});

test("the AtomS3R's menu opens without a request, and a tap and then a hold still talks", (t) => {
  const opened = on(ATOM, presses("ptt", 2000, [150, 350, 290]));
  t.deepEqual([opened.screenAt().menu.title, opened.requests], ["Menu", []]);
  t.is(on(ATOM, presses("ptt", 2000, [80, 100, 1000])).requests[0].atMs, 2480);
});

test("on the AtomS3R, a press that keyed the group is no part of a gesture", (t) => {
  const r = on(ATOM, presses("ptt", 2000, [200, 100, 200, 100, 3000]));
  t.deepEqual([r.requests.length, r.isUrgent(), r.screenAt(5000).shows], [3, false, "talking"]);
});

test("on the AtomS3R, an emergency is declared though another's closes the menu under it", (t) => {
  const other = [3300, { callType: { ben: "emergency" }, press: "ben" }];
  const r = on(ATOM, [gesture(3000, "emergency"), other]);
  t.deepEqual([r.screenAt().badges[0], r.requests], ["EMERGENCY", []]);
});

test("in the AtomS3R's menu, two taps and a hold only move and choose", (t) => {
  const r = on(ATOM, [gesture(2000, "menu"), gesture(3000, "emergency")]);
  t.deepEqual([r.screenAt().menu.title, r.isUrgent()], ["Call", false]);
});

test("on the AtomS3R, a hold straight after opening the menu chooses when it is let go", (t) => {
  t.is(on(ATOM, presses("ptt", 2000, [80, 100, 80, 100, 800])).screenAt().menu.title, "Group");
});

test("a locked CoreS3 listens, ignores a pocket's touches, and opens for its three keys", (t) => {
  const touches = ["down", "menu", "ptt", "up", "up", "menu", "down", "up", "down", "menu"];
  const r = on(CORE, [
    gesture(2000, "lock"),
    ...touches.map((button, at) => [4000 + 200 * at, { tap: { ana: button } }]),
    [7000, { tap: { ana: "up" }, press: "ben" }],
    ...presses("menu", 7200, [2000]),
    ...presses("ptt", 9500, [1000]),
    [10000, { expect: { hears: { ana: ["ben"] } } }],
    [11000, { release: "ben" }],
    gesture(12000, "unlock"),
    [13000, { press: "ana" }],
  ]);
  t.deepEqual([r.failures, r.screenAt(10000).badges], [[], ["LOCKED"]]);
  t.like(r.screenAt(11900), { headline: "LOCKED", menu: undefined });
  t.deepEqual(
    [r.notes(3000, 7000), r.notes(12000, 13000)],
    [
      [1800, 1200],
      [1200, 1800],
    ],
  );
  t.true(r.requests[0].atMs >= 13000);
  t.false(r.screens.some(({ lines }) => lines.join().includes("Volume")));
});

test("a locked CoreS3 declares an emergency, and is then open to talk", (t) => {
  const r = on(CORE, [gesture(2000, "lock"), gesture(4000, "emergency"), [6500, { press: "ana" }]]);
  t.deepEqual([r.isUrgent(), r.screenAt().shows], [true, "talking"]);
});

test("only the CoreS3's menu has the lock, just before Close", (t) => {
  const taps = ["menu", "up", "up", "menu"].map((key, at) => [
    2000 + 300 * at,
    { tap: { ana: key } },
  ]);
  t.is(on(CORE, taps).screenAt().headline, "LOCKED");
  t.is(on(undefined, taps).screenAt().headline, "READY");
});

test("a thumb that is on a CoreS3 through a restart asks for nothing", (t) => {
  const r = on(CORE, [
    [2000, { press: "ana" }],
    [3000, { restart: "ana" }],
  ]);
  t.deepEqual(
    r.requests.filter(({ atMs }) => atMs >= 3000),
    [],
  );
});

test("a file that asks of a board what it lacks is told what the board has", (t) => {
  const mistake = (board, step, ana) => t.throws(() => on(board, [[2000, step]], { ana })).message;
  t.regex(mistake(ATOM, { tap: { ana: "menu" } }), /AtomS3R has no "menu" button; it has ptt/);
  t.regex(mistake(PLAIN, { gesture: { ana: "lock" } }), /no "lock" gesture; it has emergency, /);
  t.regex(mistake(CORE, { expect: { light: { ana: "idle" } } }), /CoreS3 has no light/);
  t.regex(mistake(CORE, { press: "ana" }, { audio: "full-duplex" }), /CoreS3 is half-duplex/);
  t.regex(mistake(CORE, { press: "ana" }, { radio: "lmr" }), /only a handset has a board/);
});

test("a light that is not the expected one fails", (t) => {
  const r = on(PLAIN, [[2000, { expect: { light: { ana: "talking" } } }]]);
  t.deepEqual(r.failures, ['2000 ms: ana light "idle", not "talking"']);
});
