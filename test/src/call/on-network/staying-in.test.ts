import test from "ava";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

const PHASES_MS = [0, 500, 1000, 1030, 1050, 1500, 2500];

test("a server that is gone is noticed within 10 s, and found again when it returns", (t) => {
  for (const phaseMs of PHASES_MS) {
    const rig = new CallRig(crew(SECRETS));
    const [ana] = rig.joined("ana");
    rig.advance(phaseMs);
    rig.stop("server");
    rig.advance(10_000);
    t.is(where(ana), "searching");
    rig.advance(60_000);
    rig.startServer();
    rig.advance(5000);
    t.deepEqual([where(ana), rig.groups.ops.names], ["group ops", ["ana"]]);
  }
});

test("after a restart of the server a handset is back in little more than 3 s", (t) => {
  for (const phaseMs of PHASES_MS) {
    const rig = new CallRig(crew(SECRETS));
    const [ana, ben] = rig.joined("ana", "ben");
    ben.select(undefined);
    rig.advance(phaseMs);
    rig.startServer();
    rig.advance(3200);
    t.deepEqual(rig.groups.ops.names, ["ana"]);
    ana.dial("ben");
    rig.advance(100);
    t.is(where(ben), "private ana");
  }
});

test("check() finds a restart at once", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana] = rig.joined("ana");
  rig.startServer();
  ana.check();
  rig.advance(120);
  t.deepEqual(rig.groups.ops.names, ["ana"]);
});

test("a server that stops cleanly is missed at once", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  rig.server.close();
  rig.advance(20);
  t.is(where(ana), "searching");
  rig.startServer();
  rig.advance(1000);
  t.is(where(ana), "group ops");
});

test("an hour at 25 % loss raises no false alarm, through refreshes and a stale nonce", (t) => {
  const rig = new CallRig(crew(["password"]), { network: { loss: 0.25 } });
  const handsets = rig.joined("ana", "ben");
  rig.advance(4_000_000);
  for (const { seen } of handsets) t.deepEqual(seen.history.map(where), ["searching", "group ops"]);
  t.deepEqual(rig.log.map(({ type }) => type).sort(), [
    "joined",
    "joined",
    "registered",
    "registered",
  ]);
});

test("a cut of 5 s ends no call, whenever it falls", (t) => {
  for (const phaseMs of PHASES_MS) {
    const rig = new CallRig(crew(SECRETS));
    const [ana] = rig.joined("ana");
    const { call } = ana;
    rig.advance(9000 + phaseMs);
    rig.medium.cut(["ana"]);
    rig.advance(5000);
    rig.medium.restore(["ana"]);
    rig.advance(20_000);
    t.is(ana.call, call);
  }
});

for (const [from, to] of [
  ["ana", "server"],
  ["server", "ana"],
]) {
  test(`nothing gets from ${from} to ${to}: no service, the member is dropped, and it mends`, (t) => {
    const rig = new CallRig();
    const [ana] = rig.joined("ana", "ben");
    rig.medium.block(from, to);
    rig.advance(10_000);
    t.is(where(ana), "searching");
    rig.advance(4000);
    t.deepEqual(rig.groups.ops.names, ["ben"]);
    rig.medium.unblock(from, to);
    rig.advance(5000);
    t.deepEqual(rig.groups.ops.names, ["ana", "ben"]);
  });
}

test("the link drops and returns with a new address", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  rig.medium.roam("ana", 2000);
  rig.advance(2100);
  t.deepEqual(ana.seen.history.map(where), [
    "searching",
    "group ops",
    "down",
    "searching",
    "group ops",
  ]);
  t.deepEqual(rig.groups.ops.names, ["ana", "ben"]);
  ben.call.sendVoice(voicePacket(ben.call.ssrc));
  rig.advance(50);
  t.is(ana.seen.voices.length, 1);
});

test("a short drop of the link that keeps the address keeps the call", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  const { call } = ana;
  const link = rig.linkOf("ana");
  const address = link.address();
  link.setAddress(undefined);
  rig.advance(3000);
  t.is(where(ana), "down");
  link.setAddress(address);
  rig.advance(20_000);
  t.is(ana.call, call);
});

test("a handset that restarts takes the place of its old self", (t) => {
  const rig = new CallRig(crew(SECRETS));
  rig.joined("ana");
  const [ana] = rig.joined("ana");
  t.deepEqual([where(ana), rig.groups.ops.names], ["group ops", ["ana"]]);
});

for (const secrets of [[], SECRETS]) {
  test(`behind NAT, and when the NAT restarts, with [${secrets}]`, (t) => {
    const rig = new CallRig(crew(secrets));
    const [ana, ben] = ["ana", "ben"].map((name) => rig.handset(name));
    for (const waitMs of [500, 10_000]) {
      rig.medium.putBehindNat("ana");
      rig.advance(waitMs);
      ben.call.sendVoice(voicePacket(ben.call.ssrc, waitMs));
      rig.groups.ops.partyOf("ana").sendFloor({ type: "idle", ssrc: 1 });
      rig.advance(50);
      t.deepEqual([ana.seen.voices.splice(0).length, ana.seen.floors.splice(0).length], [1, 1]);
    }
    t.is(ana.seen.history.filter(({ call }) => call).length, 1);
    ben.dial("ana");
    rig.advance(100);
    ben.call.sendVoice(voicePacket(ben.call.ssrc));
    rig.advance(50);
    t.deepEqual([where(ana), ana.seen.voices.length], ["private ben", 1]);
  });
}

test("an idle handset costs the server three packets in two seconds, both ways together", (t) => {
  const rig = new CallRig(crew(SECRETS));
  rig.joined("ana");
  rig.advance(20_000);
  rig.packets.length = 0;
  rig.advance(60_000);
  const bytes = rig.packets.reduce((sum, packet) => sum + packet.bytes.length, 0);
  t.true(
    rig.packets.length <= 90 && bytes <= 12_000,
    `${rig.packets.length} packets, ${bytes} bytes`,
  );
});

test("handsets that lose the server together do not look for it in step", (t) => {
  const rig = new CallRig();
  const names = ["ana", "ben", "cy", "dee"];
  rig.joined(...names);
  rig.stop("server");
  rig.advance(60_000);
  const lastMs = names.map((name) => rig.packets.findLast(({ from }) => from === name).atMs);
  t.is(new Set(lastMs).size, 4);
  t.true(rig.flowOf("ana", 32_000).length <= 40);
});
