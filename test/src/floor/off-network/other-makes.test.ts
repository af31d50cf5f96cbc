// Ben's machine beside handsets that do only what the standard says, and so number no message.
import test from "ava";
import { Bench, SSRC } from "./bench.js";
import { uriOf } from "./group.js";

const PLAIN = { sequence: undefined };
const ASKS = { ...PLAIN, priority: 5, indicator: 0x8400 };
const types = (bench) => bench.take().map(({ type }) => type);

test("a request that is never renewed keeps its place, and its rank when it is polled", (t) => {
  const bench = new Bench().talk().from("cy", "request", ASKS).wait(10000);
  bench.take();
  bench.from("cy", "queue-position-request", PLAIN);
  t.like(bench.take(), [{ queueInfo: { position: 1, priority: 5 } }]);
  t.like(bench.release().take(), [{ type: "granted", userId: uriOf("cy") }]);
});

test("a request without the queueing bit is denied", (t) => {
  const bench = new Bench().talk().from("cy", "request", { ...ASKS, indicator: 0x8000 });
  t.like(bench.take(), [{ type: "deny", reject: { cause: 1 } }]);
});

test("a queued user has 3 s to accept the floor, unless it is declined", (t) => {
  const granted = () => new Bench().talk().from("cy", "request", ASKS).release();
  const [slow, declined] = [granted(), granted()];
  t.false(types(slow.wait(2990)).includes("release"));
  t.is(slow.machine.talker.ssrc, SSRC.cy);
  t.deepEqual(types(slow.wait(10)), ["release"]);
  declined.wait(1000).take();
  t.deepEqual(types(declined.from("cy", "release", PLAIN).wait(40)), ["release"]);
});

test("a call's originator who grants itself the floor is its talker", (t) => {
  for (const subjectSsrc of [undefined, 0, SSRC.ana]) {
    const { machine } = new Bench().from("ana", "granted", { ...PLAIN, subjectSsrc });
    t.like(machine.talker, { ssrc: SSRC.ana, uri: uriOf("ana") });
  }
});

test("voice is played though its one Floor Taken was lost, but not its stragglers", (t) => {
  const bench = new Bench().from("ana", "taken", PLAIN).from("ana", "release", PLAIN);
  t.is(bench.wait(100).voice("ana").machine.talker, undefined);
  t.is(bench.wait(200).voice("ana").machine.talker.uri, uriOf("ana"));
});

test("of two talkers, an equal is given the floor, and a lesser is sent a request", (t) => {
  const equal = new Bench().talk().from("ana", "taken", PLAIN);
  t.is(equal.machine.request.state, "overridden");
  const lesser = new Bench().talk().from("cy", "taken", PLAIN);
  t.like(lesser.take(), [{ type: "request", priority: 50 }]);
  t.is(lesser.machine.request.state, "talking");
});

test("position 0 is not shown", (t) => {
  const bench = new Bench().from("ana", "taken", PLAIN).press().position("ana", "ben", 0);
  t.deepEqual(bench.machine.request, { state: "queued", position: undefined });
});
