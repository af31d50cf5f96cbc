import test from "ava";
import { STATES } from "../../../../src/floor/on-network/states.js";
import { BEN, DUAL, EVENTS, ME, OTHER_MAKE, position, rig, taken } from "./rig.js";

const NO_PERMISSION = "U: has no permission";
const REQUEST = "U: pending Request";
const QUEUED = "U: queued";
const PERMISSION = "U: has permission";
const RELEASE = "U: pending Release";

// For each state: the way there, and [next state, what the user is told, messages sent] for each
// event that has an effect. Every other event must change nothing and send nothing.
const TABLE = {
  "Start-stop": { "call release": ["Releasing", "none"] },
  [NO_PERMISSION]: {
    via: [],
    press: [REQUEST, "requesting", "request"],
    "Floor Granted": [RELEASE, "none", "release"],
    "Floor Revoke": [RELEASE, "none", "release"],
    "a queue position": [RELEASE, "none", "release"],
    "call release": ["Releasing", "none"],
  },
  [REQUEST]: {
    via: ["press"],
    release: [RELEASE, "none", "release"],
    "Floor Granted": [PERMISSION, "talking"],
    "Floor Deny": [NO_PERMISSION, "denied"],
    "a queue position": [QUEUED, "queued"],
    "its timer": [REQUEST, "requesting", "request"],
    "call release": ["Releasing", "none", "release"],
  },
  [QUEUED]: {
    via: ["press", "a queue position"],
    release: [RELEASE, "none", "release"],
    "Floor Granted": [PERMISSION, "talking"],
    "Floor Deny": [NO_PERMISSION, "denied"],
    "not queued": [REQUEST, "queued", "request"],
    "its timer": [QUEUED, "queued", "queue-position-request"],
    "call release": ["Releasing", "none", "release"],
  },
  [PERMISSION]: {
    via: ["press", "Floor Granted"],
    release: [RELEASE, "none", "release"],
    "Floor Revoke": [RELEASE, "overridden", "release"],
    "its timer": [RELEASE, "no-answer", "release"],
    "call release": ["Releasing", "none", "release"],
  },
  [RELEASE]: {
    via: ["press", "Floor Granted", "release"],
    press: [RELEASE, "requesting"],
    "Floor Ack": [NO_PERMISSION, "none"],
    "its timer": [RELEASE, "none", "release"],
    "call release": ["Releasing", "none"],
  },
  Releasing: { via: ["call release"] },
};

// What differs with another make of arbiter, whose messages are news and never repeats.
const STANDARD = {
  [REQUEST]: { "Floor Revoke": [RELEASE, "overridden", "release"] },
  [QUEUED]: {
    "Floor Revoke": [RELEASE, "overridden", "release"],
    "Floor Idle": [REQUEST, "requesting", "request"],
  },
  [PERMISSION]: {
    "Floor Taken": [NO_PERMISSION, "overridden"],
    "its timer": [PERMISSION, "talking"],
  },
  [RELEASE]: {
    "Floor Taken": [NO_PERMISSION, "none"],
    "Floor Idle": [NO_PERMISSION, "none"],
    RTP: [NO_PERMISSION, "none"],
  },
};

function inState(state, options) {
  const it = rig(options);
  const { via } = TABLE[state];
  if (via) it.floor.open();
  for (const event of via ?? []) EVENTS[event](it);
  it.sent.length = 0;
  return it;
}

for (const state of Object.keys(STATES)) {
  for (const [event, happen] of Object.entries(EVENTS)) {
    test(`${state}: ${event}`, (t) => {
      for (const repeatsGrant of [true, false]) {
        const it = inState(state, { repeatsGrant });
        t.is(it.floor.state, state);
        const outcomes = { ...TABLE[state], ...(!repeatsGrant && STANDARD[state]) };
        const expected = outcomes[event] ?? [state, it.floor.request.state];
        happen(it);
        const sent = it.sent.map(({ type }) => type);
        t.deepEqual([it.floor.state, it.floor.request.state, ...sent], expected);
      }
    });
  }
  if (!state.startsWith("U:")) continue;
  test(`${state}: follows the talker, and acknowledges when asked`, (t) => {
    const it = inState(state);
    it.receive(taken(BEN, 1, { ackRequired: true }));
    t.is(it.floor.talker.ssrc, BEN);
    t.like(it.sent, [{ type: "ack", ssrc: ME, source: 0, ackedSubtype: 2 }]);
    it.receive({ type: "idle", sequence: 2 });
    t.is(it.floor.talker, undefined);
  });
}

test(`${REQUEST}: repeats follow the round trip, slow down, and end in no answer`, (t) => {
  const it = inState(NO_PERMISSION);
  EVENTS.press(it);
  it.wait(1760);
  const requests = it.sent.filter(({ type }) => type === "request").map(({ atMs }) => atMs);
  t.deepEqual(requests, [0, 40, 80, 120, 160, 200, 280, 440, 760, 1260]);
  t.is(it.floor.request.state, "no-answer");
  t.is(it.sent.at(-1).type, "release");
});

test(`${REQUEST}: T101 and C101 can be fixed`, (t) => {
  const it = inState(REQUEST, { timers: { T101: 1000, C101: 3 } });
  it.wait(3000);
  t.deepEqual(
    it.sent.map(({ atMs, type }) => `${atMs} ${type}`),
    ["1000 request", "2000 request", "3000 release"],
  );
});

test(`${REQUEST}: on a link that has become slow, needless repeats die out`, (t) => {
  const it = inState(NO_PERMISSION);
  let tries = 0;
  for (let press = 0; press < 12; press++) {
    it.sent.length = 0;
    EVENTS.press(it);
    it.wait(200);
    tries = it.sent.length;
    EVENTS["Floor Deny"](it);
    EVENTS.release(it);
  }
  t.is(tries, 1);
});

test(`${QUEUED}: waits for as long as it is answered, and C104 ends it when not`, (t) => {
  const it = inState(QUEUED);
  for (let poll = 0; poll < 100; poll++) {
    it.wait(600);
    it.receive(position(255));
  }
  t.deepEqual(it.floor.request, { state: "queued", position: undefined });
  it.wait(4500);
  t.is(it.floor.request.state, "no-answer");
});

test(`${PERMISSION}: warns 3 s before the limit, and stops at it unasked`, (t) => {
  const it = inState(PERMISSION, { repeatsGrant: false });
  it.wait(26999);
  t.deepEqual(it.floor.request, { state: "talking", endsAtMs: 30000, warned: false });
  it.wait(1);
  t.true(it.floor.request.warned);
  it.wait(3000);
  t.like(it.sent, [{ type: "release", atMs: 30000 }]);
  t.is(it.floor.request.state, "timed-out");
});

test(`${PERMISSION}: a repeated grant holds off the lapse but not the limit`, (t) => {
  const it = inState(PERMISSION);
  it.wait(3400);
  it.receive({ type: "granted", durationS: 27 });
  it.wait(3400);
  t.like(it.floor.request, { state: "talking", endsAtMs: 30000 });
});

test(`${PERMISSION}: each cause of a revoke is told apart`, (t) => {
  const after = (cause) => {
    const it = inState(PERMISSION);
    it.receive({ type: "revoke", reject: { cause } });
    return it.floor.request;
  };
  t.deepEqual([2, 4, 1, 3].map(after), [
    { state: "timed-out" },
    { state: "overridden" },
    { state: "denied", cause: 3 },
    { state: "denied", cause: 255 },
  ]);
});

test(`${PERMISSION}: Floor Taken with the dual floor bit overrides without stopping`, (t) => {
  const it = inState(PERMISSION);
  it.receive(taken(BEN, 1, { indicator: DUAL }));
  EVENTS["Floor Granted"](it);
  t.like(it.floor, { state: PERMISSION, overriding: { ssrc: BEN } });
  it.receive({ type: "idle", sequence: 2, indicator: DUAL });
  t.like(it.floor, { state: PERMISSION, overriding: undefined });
});

test(`${RELEASE}: a new press goes out after the Floor Ack, or is told no answer`, (t) => {
  const [acked, unanswered] = [inState(RELEASE), inState(RELEASE)];
  EVENTS.press(acked);
  EVENTS["Floor Ack"](acked);
  t.like(acked.sent, [{ type: "request", priority: 9 }]);
  EVENTS.press(unanswered);
  unanswered.wait(2000);
  t.like(unanswered.floor, { state: NO_PERMISSION, request: { state: "no-answer" } });
});

test("after a denial or a revoke, a held button asks for nothing", (t) => {
  for (const [state, event] of [
    [REQUEST, "Floor Deny"],
    [PERMISSION, "Floor Revoke"],
  ]) {
    const it = inState(state);
    for (const next of [event, "Floor Ack", "Floor Idle"]) EVENTS[next](it);
    it.wait(60000);
    t.false(it.sent.some(({ type }) => type === "request"));
  }
});

test(`${PERMISSION}: only a newer Floor Taken, of another user alone, stands for a revoke`, (t) => {
  const stateAfter = (message, granted) => {
    const it = inState(REQUEST, OTHER_MAKE);
    it.receive(taken(BEN, 7));
    it.receive({ type: "granted", ...granted });
    it.receive(message);
    return it.floor.state;
  };
  t.is(stateAfter(taken(BEN, 8)), NO_PERMISSION);
  t.is(stateAfter(taken(BEN, undefined)), NO_PERMISSION);
  t.is(stateAfter(taken(BEN, 7)), PERMISSION);
  t.is(stateAfter(taken(BEN, 6)), PERMISSION);
  t.is(stateAfter(taken(BEN, 8, { indicator: DUAL })), PERMISSION);
  t.is(stateAfter(taken(BEN, 8, { indicator: 0x8080 })), PERMISSION);
  t.is(stateAfter(taken(BEN, 8), { indicator: DUAL }), PERMISSION);
  t.is(stateAfter(taken(77, 8), { subjectSsrc: 77 }), PERMISSION);
});

test(`${RELEASE}: another make is sent three releases, and a press waits one round trip`, (t) => {
  const [left, pressed] = [inState(RELEASE, OTHER_MAKE), inState(RELEASE, OTHER_MAKE)];
  left.wait(5000);
  t.like(left.sent, [{ atMs: 500 }, { atMs: 1000 }]);
  t.is(left.sent.length, 2);
  EVENTS.press(pressed);
  pressed.wait(40);
  t.like(pressed.sent, [{ type: "request" }]);
});

test("a Floor Taken that forbids requests denies a press, until its transmission ends", (t) => {
  for (const repeatsGrant of [true, false]) {
    const it = inState(NO_PERMISSION, { repeatsGrant });
    it.receive(taken(BEN, 1, { mayRequest: false }));
    EVENTS.press(it);
    t.deepEqual([it.floor.request, it.sent], [{ state: "denied", cause: 5 }, []]);
    EVENTS.release(it);
    it.receive({ type: "idle", sequence: 2 });
    EVENTS.press(it);
    t.like(it.sent, [{ type: "request" }]);
  }
});

test("an overriding talker's Floor Release has the dual floor bit", (t) => {
  const it = inState(REQUEST);
  it.receive({ type: "granted", indicator: DUAL });
  EVENTS.release(it);
  t.like(it.sent, [{ type: "release", indicator: DUAL }]);
});
