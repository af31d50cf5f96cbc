// The floor and override rules, among several machines that are 10 ms apart.
import test from "ava";
import { decodeFloor, encodeFloor } from "../../../../src/wire/floor-codec.js";
import { DENY_CAUSE } from "../../../../src/wire/floor-message.js";
import { Group, uriOf } from "./group.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_FLOOR_BYTES = 1410;

const EQUALS = { ana: 10, ben: 10, cy: 10, dee: 10 };
const isolating = (name) => (from, to) => from === name || to === name;

function msUntilTalking(group, name) {
  const startMs = group.nowMs;
  while (!group.radio(name).isTalking && group.nowMs < startMs + 10000) group.wait(1);
  return group.nowMs - startMs;
}

/** Lets each talker go in turn, and gives their order. */
function talkersInTurn(group) {
  const order = [];
  while (group.talkers.length > 0) {
    order.push(group.talkers.join(" and "));
    group.radio(group.talkers[0]).release();
    group.wait(100);
  }
  return order;
}

test("a silent channel is granted in 120 ms and an override in 20 ms", (t) => {
  const group = new Group({ ana: 10, ben: 90 });
  group.radio("ana").press();
  t.is(msUntilTalking(group, "ana"), 120);
  group.wait(1000);
  group.radio("ben").press();
  group.wait(10);
  t.is(group.radio("ana").state, "overridden");
  t.is(10 + msUntilTalking(group, "ben"), 20);
});

test("the access times hold for a press at any moment around the last talker's release", (t) => {
  for (let afterMs = 0; afterMs <= 300; afterMs++) {
    const silent = new Group(EQUALS);
    silent.pressInTurn("ana");
    silent.radio("ana").release();
    silent.wait(afterMs);
    silent.radio("ben").press();
    t.true(msUntilTalking(silent, "ben") <= 150);

    const busy = new Group({ ...EQUALS, dee: 90 });
    busy.pressInTurn("ana", "ben", "cy");
    busy.clock.at(busy.nowMs + 30, () => busy.radio("ana").release());
    busy.wait(afterMs);
    busy.radio("dee").press();
    t.true(msUntilTalking(busy, "dee") <= 40);
  }
});

for (const override of ["revoke", "none"]) {
  for (const mayOverride of [true, false]) {
    test(`simultaneous requests end with the highest: ${override}, ${mayOverride}`, (t) => {
      // The first takes the floor at 120 ms, so a press at 210 ms is the last to arrive in time.
      for (let laterMs = 0; laterMs <= 210; laterMs += 5) {
        for (const order of [
          ["ana", "ben", "cy"],
          ["cy", "ana", "ben"],
          ["ana", "cy", "ben"],
        ]) {
          const users = { ben: { priority: 50, mayOverride }, cy: { priority: 30, mayOverride } };
          const group = new Group({ ...users, ana: 10 }, { override });
          group.radio(order[0]).press();
          group.wait(laterMs / 2);
          group.radio(order[1]).press();
          group.wait(laterMs / 2 - 10);
          group.radio(order[2]).press();
          group.wait(600);
          t.deepEqual(group.talkers, ["ben"], `${order}, ${laterMs} ms`);
        }
      }
    });
  }
}

test("a request is simultaneous for 100 ms after the floor was taken, and no longer", (t) => {
  const talkerAfter = (laterMs) => {
    const group = new Group({ ana: 10, ben: 50 }, { override: "none" });
    group.radio("ana").press();
    group.wait(laterMs);
    group.radio("ben").press();
    group.wait(500);
    return group.talkers;
  };
  t.deepEqual([talkerAfter(210), talkerAfter(211)], [["ben"], ["ana"]]);
});

test("of equals the first to press wins, and the higher SSRC if neither heard the other", (t) => {
  for (let laterMs = 0; laterMs <= 200; laterMs++) {
    const group = new Group(EQUALS);
    group.radio("ana").press();
    group.wait(laterMs);
    group.radio("ben").press();
    group.wait(500);
    t.deepEqual(
      [...group.talkers, ...group.queued],
      laterMs < 10 ? ["ben", "ana"] : ["ana", "ben"],
    );
  }
});

test("the queue is by call type, then priority, then arrival, through every hand-over", (t) => {
  const users = { ana: 10, ben: 10, cy: 10, dee: 50, eli: 1, fay: 20 };
  const group = new Group(users, { override: "none" });
  group.pressInTurn("ana", "cy", "ben", "dee");
  group.radio("eli").press("emergency");
  group.pressInTurn("fay");
  t.deepEqual(group.queued, ["eli", "dee", "fay", "cy", "ben"]);
  t.deepEqual(talkersInTurn(group), ["ana", "eli", "dee", "fay", "cy", "ben"]);
});

test("a user who may not override waits, unless the call is urgent", (t) => {
  const group = new Group({ ana: 10, ben: { priority: 90, mayOverride: false } });
  group.pressInTurn("ana", "ben");
  t.deepEqual([group.talkers, group.queued], [["ana"], ["ben"]]);
  group.radio("ben").release();
  group.radio("ben").press("imminent-peril");
  group.wait(20);
  t.deepEqual(group.talkers, ["ben"]);
  t.is(group.radio("ana").machine.talker.callType, "imminent-peril");
});

test("a full queue, no queue and receive-only each deny with their cause, until a new press", (t) => {
  const cases = [
    [{ queueLimit: 1 }, 10, DENY_CAUSE.queueFull],
    [{ queueLimit: 0 }, 10, DENY_CAUSE.anotherHasPermission],
    [{}, { priority: 200, receiveOnly: true }, DENY_CAUSE.receiveOnly],
  ] as const;
  for (const [rules, cy, cause] of cases) {
    const group = new Group({ ana: 10, ben: 10, cy }, rules);
    group.pressInTurn("ana", "ben", "cy");
    t.is(group.radio("cy").machine.talker.uri, uriOf("ana"));
    talkersInTurn(group);
    group.wait(5000);
    t.deepEqual(group.radio("cy").machine.request, { state: "denied", cause });
  }
});

test("whoever leaves the queue, or vanishes from it, lets the rest move up", (t) => {
  const group = new Group(EQUALS);
  const position = () => group.radio("dee").machine.request.position;
  group.pressInTurn("ana", "ben", "cy", "dee");
  group.radio("ben").release();
  group.wait(20);
  t.is(position(), 2);
  group.radio("cy").powerOff();
  group.wait(3600);
  t.is(position(), 1);
});

test("a user keeps its place while others keep joining and leaving ahead of it", (t) => {
  const group = new Group({ ana: 90, ben: 10, cy: 10, dee: 50 });
  const positions = new Set();
  group.pressInTurn("ana", "ben", "cy");
  group.onSent = (_from, { queuedUserId, queueInfo }) =>
    queuedUserId === uriOf("cy") && positions.add(queueInfo.position);
  for (let times = 0; times < 10; times++) {
    group.pressInTurn("dee");
    group.radio("dee").release();
    group.wait(400);
  }
  t.deepEqual([...positions].sort(), [2, 3]);
  t.deepEqual(talkersInTurn(group), ["ana", "ben", "cy"]);
});

test("the talker is warned, cut off at the limit and followed by the queue", (t) => {
  const group = new Group(EQUALS, { talkLimitMs: 10000 });
  const requestAt = (atMs) => {
    group.wait(atMs - group.nowMs);
    return group.radio("ana").machine.request;
  };
  group.pressInTurn("ana", "ben");
  t.false(requestAt(7119).warned);
  t.true(requestAt(7120).warned);
  t.is(requestAt(10119).state, "talking");
  t.is(requestAt(10120).state, "timed-out");
  t.is(msUntilTalking(group, "ben"), 10);
  t.is(requestAt(30000).state, "timed-out");
});

test("lost grants are repeated, and a grantee that has gone is passed over", (t) => {
  const group = new Group(EQUALS);
  group.pressInTurn("ana", "ben", "cy", "dee");
  group.block(isolating("ben"));
  group.radio("ana").release();
  group.wait(200);
  group.restore();
  t.is(msUntilTalking(group, "ben"), 50);
  group.wait(100);
  group.radio("cy").powerOff();
  group.radio("ben").release();
  t.is(msUntilTalking(group, "dee"), 330);
});

test("when the talker vanishes the queue goes on in its order", (t) => {
  const group = new Group({ ...EQUALS, eli: 10 });
  group.pressInTurn("ana", "cy", "ben", "eli", "dee");
  group.radio("ana").powerOff();
  t.true(msUntilTalking(group, "cy") < 3200);
  group.wait(500);
  t.deepEqual(talkersInTurn(group), ["cy", "ben", "eli", "dee"]);
});

test("a queued request that finds a lower talker on its return still does not override", (t) => {
  const group = new Group({ ana: 90, ben: 50, cy: 10 });
  group.pressInTurn("ana", "ben", "cy");
  group.block(isolating("ben"));
  group.radio("ana").release();
  group.wait(1000);
  group.restore();
  group.wait(1000);
  t.deepEqual([group.talkers, group.queued], [["cy"], ["ben"]]);
  t.deepEqual(talkersInTurn(group), ["cy", "ben"]);
});

test("a talker that restarts and presses again is followed under its new SSRC", (t) => {
  const group = new Group(EQUALS);
  group.pressInTurn("ana", "ben");
  group.radio("ana").powerOn(77);
  group.radio("ana").press();
  group.wait(130);
  t.is(group.radio("cy").machine.talker.ssrc, 77);
  group.wait(100);
  t.deepEqual(talkersInTurn(group), ["ana", "ben"]);
});

test("two parts merge under the higher talker, with both queues, whatever the mode", (t) => {
  const group = new Group({ ana: 10, ben: 5, cy: 50, dee: 8 }, { override: "none" });
  group.block((from, to) => from < "c" !== to < "c");
  group.pressInTurn("ana", "ben", "cy", "dee");
  group.restore();
  group.wait(250);
  t.is(group.radio("ana").state, "overridden");
  t.deepEqual(talkersInTurn(group), ["cy", "dee", "ben"]);
});

test("between two talkers who cannot hear each other, a listener keeps to one", (t) => {
  for (const [priority, first, second] of [
    [10, "ana", "cy"],
    [50, "cy", "ana"],
  ]) {
    const group = new Group({ ana: 10, ben: 10, cy: priority });
    group.block((from, to) => from !== "ben" && to !== "ben");
    group.pressInTurn("ana", "cy");
    const played = [];
    group.onPlayed = (_radio, { ssrc }) => played.at(-1) === ssrc || played.push(ssrc);
    group.wait(3000);
    group.radio(first).release();
    group.wait(100);
    t.deepEqual(played, [group.radio(first).ssrc, group.radio(second).ssrc]);
  }
});

test("a user whom the talker cannot hear is told of no answer, queued or not", (t) => {
  const group = new Group({ ...EQUALS, cy: 90 });
  group.pressInTurn("ana", "ben");
  group.block((_from, to) => to === "ana");
  group.radio("cy").press();
  group.wait(1000);
  t.is(group.radio("cy").state, "no-answer");
  group.wait(2100);
  t.is(group.radio("ben").state, "no-answer");
  t.deepEqual(group.talkers, ["ana"]);
});

for (const uriBytes of [24, 60, 255]) {
  test(`a queue of 32 with URIs of ${uriBytes} bytes is handed over in one datagram`, (t) => {
    const nameBytes = uriBytes - uriOf("").length;
    const names = Array.from({ length: 34 }, (_, index) => `${index}`.padEnd(nameBytes, "x"));
    const users = names.map((name, index) => [name, index === 33 ? 90 : 10]);
    const group = new Group(Object.fromEntries(users), { queueLimit: 32 });
    let longest = 0;
    group.onSent = (_from, message) => {
      const bytes = encodeFloor(message);
      longest = Math.max(longest, bytes.length);
      if (message.queue) t.deepEqual(decodeFloor(bytes), [message]);
    };
    group.pressInTurn(...names);
    // Without renewals, only the grants can have kept the queue.
    group.floorDelays = (_from, _to, { type }) => (type === "queue-position-request" ? [] : [1]);
    const order = [];
    for (; group.talkers.length > 0; group.wait(5)) {
      order.push(...group.talkers);
      group.radio(group.talkers[0]).release();
    }
    t.deepEqual(order, [names[33], ...names.slice(1, 33)]);
    t.true(longest <= MAX_FLOOR_BYTES && longest > 1100);
  });
}

test("the last of a full queue talks within 5 s when all before it have vanished", (t) => {
  for (const talkerEnds of ["release", "powerOff"]) {
    const names = Array.from({ length: 33 }, (_, index) => `user${index}`);
    const group = new Group(Object.fromEntries(names.map((name) => [name, 10])), {
      queueLimit: 32,
    });
    group.pressInTurn(...names);
    for (const radio of group.radios.slice(1, 32)) radio.powerOff();
    group.radios[0][talkerEnds]();
    t.true(msUntilTalking(group, "user32") < 4200);
  }
});
