import test from "ava";
import { Arbiter } from "../../../../host-sim/server/floor/arbiter.js";
import { SERVER_TIMERS } from "../../../../src/floor/timers.js";
import { isDual } from "../../../../src/wire/floor-message.js";
import { nameOf } from "../../../../src/wire/mcptt-id.js";
import { claim, RULES, ssrcOf, uriOf } from "../../../support/claims.js";

const IDLE = "G: Floor Idle";
const TAKEN = "G: Floor Taken";
const REVOKING = "G: pending Floor Revoke";
const DUAL = "D: Floor Taken";

function rig(rules = {}, timers = {}) {
  let told = [];
  let nowMs = 0;
  const tell = (uri, answer) => {
    const { type, reject, queueInfo, ackRequired } = answer;
    const words = [
      nameOf(uri),
      queueInfo ? "position" : type,
      reject?.cause ?? queueInfo?.position,
    ];
    told.push([...words, isDual(answer) && "dual", ackRequired && "ack"].filter(Boolean).join(" "));
  };
  const arbiter = new Arbiter(
    { ...RULES, ...rules },
    { ...SERVER_TIMERS, ...timers },
    { tell, changed() {} },
  );
  // Each event gives the messages that it caused.
  const event =
    (happen) =>
    (...args) => {
      told = [];
      happen(...args);
      return told;
    };
  const voice = (name) => arbiter.voice(uriOf(name), ssrcOf(name), nowMs);
  return {
    arbiter,
    voice,
    talkers: () =>
      [arbiter.view.overriding, arbiter.view.ordinary].flatMap((talker) =>
        talker ? nameOf(talker.uri) : [],
      ),
    request: event((name, priority, options) =>
      arbiter.request(claim(name, priority, options), { queueing: true, ...options }, nowMs),
    ),
    release: event((name) => arbiter.release(uriOf(name), nowMs)),
    report: event((name) => arbiter.report(uriOf(name), nowMs)),
    wait: event((ms, ...speaking) => {
      for (const untilMs = nowMs + ms; nowMs < untilMs; ) {
        nowMs += 20;
        for (const name of speaking) voice(name);
        if (nowMs >= arbiter.deadlineMs) arbiter.tick(nowMs);
      }
    }),
  };
}

/** Ana, of priority 10, has had the floor for a while. */
function taken(rules, timers) {
  const it = rig(rules, timers);
  it.request("ana", 10);
  it.wait(200, "ana");
  return it;
}

/** Ben, of priority 50, has been overriding Ana for a while. */
function dual(rules) {
  const it = taken({ override: "dual", ...rules });
  it.request("ben", 50);
  it.wait(200, "ana", "ben");
  return it;
}

test(`${IDLE}: a request is granted at once`, (t) => {
  const it = rig();
  t.is(it.arbiter.state, IDLE);
  t.deepEqual(it.request("ana", 10), ["ana granted"]);
  t.is(it.arbiter.state, TAKEN);
});

test(`${IDLE}: a receive-only member is denied, and a release or a poll changes nothing`, (t) => {
  const it = rig();
  t.deepEqual(it.request("ana", 10, { receiveOnly: true }), ["ana deny 5"]);
  t.deepEqual(it.release("ana"), []);
  t.deepEqual(it.report("ana"), ["ana position 254"]);
  t.is(it.arbiter.state, IDLE);
});

test(`${IDLE}: voice is not relayed, and is revoked until its sender releases`, (t) => {
  const it = rig();
  t.deepEqual(it.wait(120, "ana"), ["ana revoke 3", "ana revoke 3"]);
  t.false(it.voice("ana"));
  it.release("ana");
  t.deepEqual(it.wait(1000), []);
});

test(`${TAKEN}: only the talker's voice is relayed, under its own SSRC`, (t) => {
  const it = taken();
  t.true(it.voice("ana"));
  t.false(it.voice("ben"));
  t.false(it.arbiter.voice(uriOf("ben"), ssrcOf("ana"), 200));
  t.false(it.arbiter.voice(uriOf("ana"), ssrcOf("ben"), 200));
});

test(`${TAKEN}: requests queue by rank, and each is told when its place changes`, (t) => {
  const it = taken();
  t.deepEqual(it.request("ben", 5), ["ben position 1"]);
  t.deepEqual(it.request("cy", 7), ["cy position 1", "ben position 2"]);
  t.deepEqual(it.request("ben", 5), ["ben position 2"]);
  t.deepEqual(it.release("cy"), ["ben position 1"]);
});

test(`${TAKEN}: a request that cannot be queued is denied with the cause`, (t) => {
  t.deepEqual(taken({ queueLimit: 0 }).request("ben", 5), ["ben deny 1"]);
  t.deepEqual(taken().request("ben", 5, { queueing: false }), ["ben deny 1"]);
  const it = taken({ queueLimit: 1 });
  it.request("ben", 5);
  t.deepEqual(it.request("cy", 7), ["cy deny 7"]);
});

test(`${TAKEN}: a repeated request is granted again, and the limit does not move`, (t) => {
  const it = taken({ talkLimitMs: 400 });
  t.deepEqual(it.request("ana", 10), ["ana granted"]);
  t.deepEqual(it.wait(200, "ana"), ["ana revoke 2"]);
});

test(`${TAKEN}: a release grants the head of the queue, with T20 until it answers`, (t) => {
  const it = taken();
  it.request("ben", 5);
  t.deepEqual(it.release("ana"), ["ben granted ack"]);
  t.deepEqual(it.wait(200), ["ben granted ack", "ben granted ack"]);
  it.arbiter.acknowledged(uriOf("ben"));
  t.deepEqual(it.wait(1000), []);
});

test(`${TAKEN}: C20 passes over a grantee that has gone, but not one that is only slow`, (t) => {
  const it = taken();
  it.request("ben", 5);
  it.request("cy", 5);
  it.release("ana");
  t.is(it.wait(980).length, SERVER_TIMERS.C20 - 1);
  t.deepEqual(it.wait(20), ["cy granted ack"]);
  it.wait(900);
  it.report("cy");
  it.wait(900);
  t.deepEqual(it.talkers(), ["cy"]);
});

test(`${TAKEN}: the talker is shown that its voice arrives, and T1 frees a silent floor`, (t) => {
  const it = taken();
  t.deepEqual(it.wait(1000, "ana"), ["ana granted", "ana granted"]);
  t.deepEqual(it.wait(4000), []);
  t.is(it.arbiter.state, IDLE);
});

test(`${TAKEN}: a higher rank is granted without waiting, and T8 repeats the revoke`, (t) => {
  const it = taken();
  t.deepEqual(it.request("ben", 50), ["ana revoke 4", "ben granted"]);
  t.false(it.voice("ana"));
  t.deepEqual(it.wait(100), ["ana revoke 4"]);
  it.release("ana");
  t.deepEqual(it.wait(1000), []);
  t.deepEqual(it.talkers(), ["ben"]);
});

test(`${TAKEN}: a request is simultaneous for 100 ms after an idle floor was granted`, (t) => {
  const after = (ms) => {
    const it = rig({ override: "none" });
    it.request("ana", 10);
    it.wait(ms);
    it.request("ben", 50);
    return it.talkers();
  };
  t.deepEqual([after(100), after(120)], [["ben"], ["ana"]]);
});

test(`${TAKEN}: a grant from the queue is not open to a simultaneous request`, (t) => {
  const it = rig({ override: "none" });
  it.request("ana", 10);
  it.request("ben", 5);
  it.release("ana");
  t.deepEqual(it.request("cy", 50), ["cy position 1"]);
});

test(`${TAKEN}: voice that the release has overtaken is still relayed, briefly`, (t) => {
  const it = taken();
  it.release("ana");
  t.true(it.voice("ana"));
  it.wait(320);
  t.false(it.voice("ana"));
});

test(`${TAKEN}: late voice follows a hand-over until the next talker's has come`, (t) => {
  const it = taken();
  it.request("ben", 5);
  it.release("ana");
  t.deepEqual(["ana", "ben", "ana"].map(it.voice), [true, true, false]);
});

test(`${DUAL}: late voice of the talker who stopped is not relayed`, (t) => {
  const it = dual();
  it.release("ana");
  t.false(it.voice("ana"));
});

test(`${REVOKING}: with T3 set, the floor waits for the release or for T3`, (t) => {
  const [released, silent] = [taken({}, { T3: 3000 }), taken({}, { T3: 3000 })];
  for (const it of [released, silent]) {
    t.deepEqual(it.request("ben", 50), ["ana revoke 4", "ben position 1"]);
    t.is(it.arbiter.state, REVOKING);
    t.true(it.voice("ana"));
    t.deepEqual(it.request("cy", 5), ["cy position 1"]);
  }
  t.deepEqual(released.release("ana"), ["ben granted ack"]);
  silent.wait(2980);
  t.deepEqual(silent.talkers(), ["ana"]);
  t.deepEqual(silent.wait(20), ["ben granted ack"]);
});

test(`${DUAL}: the overriding talker is granted with the dual bit, and nobody is revoked`, (t) => {
  const it = taken({ override: "dual" });
  t.deepEqual(it.request("ben", 50), ["ben granted dual"]);
  t.is(it.arbiter.state, DUAL);
  t.true(it.voice("ana") && it.voice("ben"));
});

test(`${DUAL}: whichever stops, the other has the floor ahead of the queue`, (t) => {
  for (const [stops, stays] of [
    ["ben", "ana"],
    ["ana", "ben"],
  ]) {
    const it = dual();
    it.request("cy", 30);
    it.release(stops);
    t.deepEqual(it.talkers(), [stays]);
    t.deepEqual(it.request("cy", 30), ["cy position 1"]);
  }
});

test(`${DUAL}: a third who outranks both revokes the lower`, (t) => {
  const it = dual();
  t.deepEqual(it.request("cy", 90), ["ana revoke 4", "cy granted dual", "ben granted"]);
  t.deepEqual(it.talkers(), ["cy", "ben"]);
});

test(`${DUAL}: each talker has a limit and an end of media of its own`, (t) => {
  const limited = dual({ talkLimitMs: 1000 });
  limited.wait(600, "ana", "ben");
  t.deepEqual(limited.talkers(), ["ben"]);
  limited.wait(200, "ben");
  t.deepEqual(limited.talkers(), []);
  for (const name of ["ana", "ben"]) {
    const it = dual();
    it.wait(4000, name);
    t.deepEqual(it.talkers(), [name]);
  }
});

test(`${DUAL}: two talkers never share an SSRC`, (t) => {
  const it = taken({ override: "dual" });
  t.deepEqual(it.request("ben", 50, { ssrc: ssrcOf("ana") }), ["ben deny 255"]);
});
