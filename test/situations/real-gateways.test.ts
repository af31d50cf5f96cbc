// Gateways as chan_usrp, dvmbridge and the MMDVM bridges behave: in bursts, late, or cut short.
import test from "ava";
import { LmrLoudspeaker } from "../../host-sim/server/iwf/lmr-loudspeaker.js";
import { decodeUsrp } from "../../host-sim/server/iwf/usrp.js";
import { isVoicePacket } from "../../src/wire/rtp.js";
import { runGroup } from "../support/group.js";

const USERS = { truck: { radio: "lmr" }, ana: {} };

function transmit(group, gateway, { fromMs = 1000, toMs = 4000, changeAtMs = 500 } = {}) {
  const steps = [
    [changeAtMs, { gateway }],
    [fromMs, { press: "truck" }],
    [toMs, { release: "truck" }],
  ];
  const run = runGroup(USERS, group, steps, { duration: `${toMs + 2000}ms` });
  const isFrame = ({ from, bytes }) => from === "truck" && decodeUsrp(bytes)?.type === "voice";
  const relayed = run.packets.filter(({ to, bytes }) => to === "ana" && isVoicePacket(bytes));
  const spoken = run.packets.filter(isFrame);
  const grants = run.showsOf("truck").filter((shows) => shows === "talking").length;
  return { run, spoken, relayed, grants };
}

for (const home of ["mcptt", "iwf"]) {
  for (const bunchMs of [180, 500, 1000]) {
    test(`home ${home}: bursts of ${bunchMs} ms are heard whole, under one grant`, (t) => {
      const { run, spoken, relayed, grants } = transmit({ home }, { bunch: `${bunchMs}ms` });
      t.true(spoken.length >= 150);
      t.deepEqual([relayed.length, grants], [spoken.length, 1]);
      const audibleMs = run.loudspeaker("ana").filter((it) => Math.abs(it) > 100).length / 8;
      t.true(Math.abs(audibleMs - 3000) < 80, `${audibleMs} ms of 3000 were played`);
    });
  }
}

test("a stall loses nothing, and its delay is gone 6 s later", (t) => {
  const times = { changeAtMs: 2000, toMs: 9000 };
  const { spoken, relayed } = transmit({}, { stall: "1s" }, times);
  t.is(relayed.length, spoken.length);
  t.true(relayed.at(-1).atMs - spoken.at(-1).atMs < 50);
});

test("with its last packet lost, a transmission ends 400 ms after its last frame", (t) => {
  const { run, relayed } = transmit({}, { bunch: "500ms", losesEnd: true });
  const endAtMs = run.timeline.findLast(({ user }) => user === "truck").atMs;
  t.is(Math.round((endAtMs - relayed.at(-1).atMs) / 10), 40);
});

test("after a pause of 2 s, the IWF sends a gateway at most six frames at once", (t) => {
  const clock = { now: 0, nowMs: () => clock.now, alarm: (ring) => Object.assign(alarm, { ring }) };
  const alarm = { set: (atMs) => Object.assign(alarm, { atMs }) };
  const sent = [];
  const port = { key() {}, send: (_samples, frame) => sent.push(frame) };
  new LmrLoudspeaker(clock, port).startPlayback(() => {});
  alarm.ring();
  clock.now = 2000;
  while (alarm.atMs <= clock.now) alarm.ring();
  t.deepEqual(sent, [0, 1, 2, 3, 4, 5, 6]);
});
