// One handset, ben's, and what it makes of odd, late and foreign messages.
import test from "ava";
import fc from "fast-check";
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { DENY_CAUSE, INDICATOR, SUBTYPE } from "../../../../src/wire/floor-message.js";
import { Bench, SSRC } from "./bench.js";
import { groupOf, uriOf } from "./group.js";

const typesOf = (messages) => messages.map(({ type }) => type);

test("a silent channel is asked three times, 40 ms apart, and then taken", (t) => {
  const bench = new Bench().press("emergency").wait(120);
  const asked = { ssrc: 2, priority: 50, userId: uriOf("ben"), indicator: 0x1400 };
  t.deepEqual(bench.take(), [
    { type: "request", sequence: 1, ...asked },
    { type: "request", sequence: 40, ...asked },
    { type: "request", sequence: 80, ...asked },
    { type: "taken", sequence: 120, grantedParty: uriOf("ben"), subjectSsrc: 2, ...asked },
  ]);
  t.deepEqual(bench.machine.request, { state: "talking", endsAtMs: 30120, warned: false });
});

test("the fleet's timers replace the defaults", (t) => {
  const bench = new Bench({}, { T201: 100, C201: 2 }).press().wait(199);
  t.is(bench.machine.request.state, "requesting");
  t.is(bench.wait(1).machine.request.state, "talking");
});

test("Floor Granted names the overriding talker and carries the queue", (t) => {
  const bench = new Bench().talk().from("cy", "request").from("ana", "request");
  bench.take();
  t.like(bench.from("dee", "request").take()[0], {
    type: "granted",
    userId: uriOf("dee"),
    subjectSsrc: SSRC.dee,
    priority: 90,
    durationS: 30,
    queue: [
      { subjectSsrc: 1, queuedUserId: uriOf("ana"), queueInfo: { position: 1, priority: 50 } },
      { subjectSsrc: 3, queuedUserId: uriOf("cy"), queueInfo: { position: 2, priority: 10 } },
    ],
  });
});

test("a priority above the fleet's is not honoured, in any message", (t) => {
  const bench = new Bench().talk().from("cy", "request", { priority: 255 });
  t.like(bench.take(), [{ queueInfo: { position: 1, priority: 10 } }]);
  t.is(bench.from("cy", "taken", { priority: 255 }).machine.request.state, "talking");

  const heir = new Bench().from("ana", "taken").press().grant("ana", "ben", ["cy"]);
  t.like(heir.release().take().at(-1), { type: "granted", userId: uriOf("cy"), priority: 10 });
});

test("a request may claim less than the fleet's priority", (t) => {
  const bench = new Bench().talk().from("dee", "request", { priority: 20 });
  t.like(bench.take(), [{ queueInfo: { position: 1, priority: 20 } }]);
});

test("a receive-only member is denied, and is never followed or given way to", (t) => {
  const talker = new Bench().talk().from("eli", "request").from("eli", "taken");
  t.like(talker.take(), [{ type: "deny", reject: { cause: DENY_CAUSE.receiveOnly } }]);
  t.is(talker.machine.request.state, "talking");

  const listener = new Bench().from("eli", "request").voice("eli").grant("eli", "cy");
  t.is(listener.machine.talker, undefined);
  listener.press().wait(100).from("eli", "request").wait(20);
  t.is(listener.machine.request.state, "talking");
});

test("nothing that a non-member sends has any effect", (t) => {
  const ready = [(bench) => bench, (bench) => bench.press(), (bench) => bench.talk()];
  for (const bench of ready.map((prepare) => prepare(new Bench()))) {
    const { state, request } = bench.machine;
    bench.take();
    for (const type of Object.keys(SUBTYPE)) bench.from("stranger", type, { priority: 255 });
    bench.voice("stranger").grant("stranger", "ben").grant("stranger", "cy");
    bench.deny("stranger", "ben").position("stranger", "ben", 1);
    t.like(bench.machine, { state, request, talker: undefined });
    t.deepEqual(bench.take(), []);
  }
});

test("a non-member is neither granted the floor nor kept in an inherited queue", (t) => {
  const bench = new Bench().from("ana", "taken").grant("ana", "stranger");
  t.is(bench.machine.talker.ssrc, SSRC.ana);
  bench.press().grant("ana", "ben", ["stranger", "eli", "ben"]).release();
  t.is(bench.take().at(-1).type, "release");
});

test("voice that comes before any message is played, and named or dropped by the next", (t) => {
  const bench = new Bench().voice("ana");
  t.deepEqual(bench.machine.talker, { ssrc: 1, uri: undefined, callType: "normal" });
  bench.from("ana", "taken", { indicator: INDICATOR.emergency });
  t.deepEqual(bench.machine.talker, { ssrc: 1, uri: uriOf("ana"), callType: "emergency" });
  t.is(new Bench().voice("stranger").from("stranger", "taken").machine.talker, undefined);
});

test("a second sender that has not claimed the floor is not played, even in a pause", (t) => {
  const bench = new Bench().from("ana", "taken").from("dee", "request").wait(1000).voice("dee");
  t.is(bench.machine.talker.ssrc, SSRC.ana);
});

test("a listener who missed Floor Granted turns to the next talker's voice", (t) => {
  const bench = new Bench().from("ana", "taken").wait(10).from("cy", "taken").wait(140);
  t.is(bench.voice("cy").machine.talker.uri, uriOf("cy"));
});

test("a talker that was found by its voice is kept against a lower Floor Taken", (t) => {
  const bench = new Bench().from("dee", "request", { indicator: INDICATOR.emergency }).voice("dee");
  t.like(bench.from("ana", "taken").machine.talker, { ssrc: SSRC.dee, callType: "emergency" });
});

test("a talker's answers show its call type to a listener who missed its Floor Taken", (t) => {
  const talker = new Bench({ queueLimit: 1 }).press("emergency").wait(250);
  talker.take();
  const answers = talker.from("cy", "request").from("ana", "request").take();
  t.deepEqual(typesOf(answers), ["queue-position-info", "deny"]);
  for (const { type, indicator } of answers) {
    const listener = new Bench().from("ana", "request").from("ana", type, { indicator });
    t.is(listener.machine.talker.callType, "emergency");
  }
});

test("a message or voice that was overtaken by Floor Release does not reopen the floor", (t) => {
  const bench = new Bench().from("ana", "taken", { sequence: 65534 });
  bench.from("ana", "release", { sequence: 1 }).from("ana", "taken", { sequence: 65535 });
  t.is(bench.voice("ana").machine.state, "O: silence");
});

test("a grant to a talker who has just let go does not get its late voice played", (t) => {
  const bench = new Bench().from("ana", "taken").from("dee", "release").grant("ana", "dee");
  t.is(bench.voice("dee").machine.talker.ssrc, SSRC.ana);
});

test("numbers are not compared across a long silence, nor when a sender gives none", (t) => {
  const late = new Bench().from("ana", "release", { sequence: 900 }).wait(65000);
  t.is(late.from("ana", "taken", { sequence: 364 }).machine.talker.ssrc, SSRC.ana);
  const plain = new Bench().from("ana", "release", { sequence: undefined });
  t.is(plain.from("ana", "taken", { sequence: undefined }).machine.talker.ssrc, SSRC.ana);
});

test("a later machine in the same call numbers its messages above the earlier one's", (t) => {
  const group = groupOf({ ben: 50 });
  const numbers = [];
  const output = { send: ({ sequence }) => numbers.push(sequence), changed() {} };
  const setup = { self: group.members[0], ssrc: 2, group, timers: {} };
  for (const nowMs of [5000, 7000])
    new OffNetworkFloor(setup, output, nowMs).press("normal", nowMs);
  t.deepEqual(numbers, [5000, 7000]);
});

test("a former arbiter's repeat of Floor Granted is ignored while the next talker is heard", (t) => {
  const bench = new Bench().from("ana", "taken").grant("ana", "dee").from("dee", "taken").press();
  bench.grant("ana", "ben").grant("ana", "cy").deny("ana", "ben");
  t.like(bench.machine, { request: { state: "requesting" }, talker: { ssrc: SSRC.dee } });
});

test("a grant to this user's SSRC from before a restart is not taken up", (t) => {
  const bench = new Bench().from("ana", "taken").press();
  bench.grant("ana", "ben", [], { subjectSsrc: 77 });
  t.is(bench.machine.request.state, "requesting");
});

test("a restarted user keeps its place, and its old SSRC's release does not undo that", (t) => {
  const bench = new Bench().talk().from("cy", "request").from("cy", "request", { ssrc: 77 });
  bench.from("cy", "release").release();
  t.like(bench.take().at(-1), { type: "granted", subjectSsrc: 77, queue: [] });
});

test("a repeated Floor Granted does not bring back a user who has left the queue", (t) => {
  const bench = new Bench().from("ana", "taken").press().grant("ana", "ben", ["cy"]);
  bench.from("cy", "release").grant("ana", "ben", ["cy"]).release();
  t.is(bench.take().at(-1).type, "release");
});

test("an unheard grantee gets four grants, then the next in the queue does", (t) => {
  const bench = new Bench().talk().from("ana", "request").from("cy", "request");
  bench.take();
  const sent = bench.release().wait(2000).take();
  t.deepEqual(
    sent.map(({ type, subjectSsrc }) => subjectSsrc ?? type),
    [1, 1, 1, 1, 3, 3, 3, 3, "release", "release", "release"],
  );
});

test("a grantee's Floor Release that crossed the grant does not make a second talker", (t) => {
  const bench = new Bench().talk().from("ana", "request").from("cy", "request").release();
  bench.take();
  bench.wait(1).from("ana", "release").wait(19).from("ana", "taken").wait(200);
  t.deepEqual(bench.take(), []);
});

test("the floor is not taken while its granter works through users who have let go", (t) => {
  const bench = new Bench().from("ana", "taken").press().grant("ana", "dee").from("dee", "release");
  for (let times = 0; times < 10; times++) bench.wait(60).grant("ana", "dee");
  t.is(bench.machine.request.state, "requesting");
  t.is(bench.from("ana", "release").wait(120).machine.request.state, "talking");
});

test("a press during a hand-over is put to the new arbiter, or takes a floor left free", (t) => {
  const handOver = () => new Bench().talk().from("cy", "request").release().press();
  t.is(handOver().from("cy", "taken").take().at(-1).type, "request");
  t.is(handOver().from("cy", "release").wait(40).machine.request.state, "talking");
});

test("a press stops the repeats of Floor Release", (t) => {
  const bench = new Bench().talk().release().press().wait(500);
  t.is(typesOf(bench.take()).lastIndexOf("release"), 0);
});

test("an arbiter that says 'not queued' is asked anew, and one may hide the position", (t) => {
  const bench = new Bench().from("ana", "taken").press().position("ana", "ben", 255);
  t.deepEqual(bench.machine.request, { state: "queued", position: undefined });
  bench.take();
  t.deepEqual(typesOf(bench.position("ana", "ben", 254).take()), ["request"]);
});

test("closing hands the floor on, or leaves the queue", (t) => {
  const talker = new Bench().talk().from("cy", "request");
  const waiter = new Bench().from("ana", "taken").press().position("ana", "ben", 1);
  for (const { machine } of [talker, waiter]) machine.close();
  t.deepEqual([talker.take().at(-1).type, waiter.take().at(-1).type], ["granted", "release"]);
});

test("more senders than it remembers do not disturb the talker or the queue", (t) => {
  const bench = new Bench().talk().from("cy", "request");
  for (let ssrc = 100; ssrc < 1100; ssrc++) bench.from("stranger", "request", { ssrc });
  t.like(bench.release().take().at(-1), { type: "granted", userId: uriOf("cy") });
});

test("no sequence of events throws, stops the clock or talks with the button up", (t) => {
  const name = fc.constantFrom(...Object.keys(SSRC));
  const entry = {
    subjectSsrc: fc.nat(7),
    queuedUserId: name.map(uriOf),
    queueInfo: fc.record({ position: fc.constantFrom(0, 1, 254, 255), priority: fc.nat(255) }),
  };
  const some = (fields) => fc.record(fields, { requiredKeys: [] });
  const fields = some({
    ...entry,
    userId: name.map(uriOf),
    indicator: fc.nat(0xffff),
    queue: fc.array(some(entry), { maxLength: 4 }),
  });
  const event = fc.oneof(
    fc.tuple(fc.constantFrom("press", "release")),
    fc.tuple(fc.constant("wait"), fc.constantFrom(10, 130, 400, 4000)),
    fc.tuple(fc.constant("voice"), name),
    {
      weight: 4,
      arbitrary: fc.tuple(
        fc.constant("from"),
        name,
        fc.constantFrom(...Object.keys(SUBTYPE)),
        fields,
      ),
    },
  );
  const property = fc.property(fc.array(event, { maxLength: 60, size: "max" }), (events) => {
    const bench = new Bench();
    let isHeld = false;
    for (const [method, ...values] of events) {
      bench[method](...values);
      isHeld = method === "press" || (isHeld && method !== "release");
      const { request, talker, deadlineMs } = bench.machine;
      if (request.state === "talking" && talker !== undefined) return false;
      if (isHeld === (request.state === "none") || !(deadlineMs >= bench.nowMs)) return false;
    }
    const isAnswered = !["requesting", "queued"].includes(bench.wait(5000).machine.request.state);
    return isAnswered && bench.sent.every((message) => encodeFloor(message).length <= 1410);
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});
