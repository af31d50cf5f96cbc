// The sockets: what is delivered, what never is, and a link that comes and goes.

import test from "ava";
import fc from "fast-check";
import { channelOf } from "../../../../src/call/off-network/channel.js";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { CALL_CONTROL_PORT, encodeCallMessage } from "../../../../src/wire/off-network-call.js";
import { encodeSdp } from "../../../../src/wire/sdp.js";
import { voicePacket } from "../../../support/voice-packet.js";
import { uriOf } from "../../floor/off-network/group.js";
import { Air, OPS, speak } from "./air.js";

const KEY = "000102030405060708090a0b0c0d0e0f";
const counts = ({ heard }) => [heard.floor.length, heard.voice.length];

/** Another group with the same members, multicast address, key and ports. */
function neighbourOf(group) {
  for (let number = 0; ; number++) {
    const other = { ...group, uri: uriOf(`team${number}`) };
    if (channelOf(other).voicePort === channelOf(group).voicePort) return other;
  }
}

/** A link that hands each datagram back to its sender too. */
function echoing({ link, ...ports }) {
  const open = (port, onDatagram) => {
    const socket = link.open(port, onDatagram);
    const send = (bytes, to) => {
      const echo = bytes.slice();
      ports.clock.at(0, () => onDatagram(echo, link.address(), port));
      socket.send(bytes, to);
    };
    return { ...socket, send };
  };
  return { ...ports, link: { address: () => link.address(), watch() {}, open } };
}

function sdpAt(address, voicePort, floorPort) {
  const floor = { address, port: floorPort, queueing: true };
  return encodeSdp({ voice: { address, port: voicePort }, codecs: ["pcmu"], floor });
}

for (const [how, group] of [
  ["in the clear", OPS],
  ["with a key", { ...OPS, key: KEY }],
]) {
  test(`${how}, a group is usable at once, and after a day of silence`, (t) => {
    const air = new Air();
    const [ana, ben] = ["ana", "ben"].map((name) => air.powerOn(name, group));
    t.like(ana, { service: "ready", call: { uri: OPS.uri, encrypted: group !== OPS } });
    // With a key, members first greet each other, well before a floor could have been taken.
    if (group.key) air.wait(80);
    for (const waitMs of [86_400_000, 10]) {
      speak(ana);
      air.wait(waitMs);
    }
    t.deepEqual([counts(ben), ben.dropped], [[2, 2], 0]);
    t.deepEqual(ben.heard.voice[0], voicePacket(ana.call.ssrc));
  });

  test(`${how}, another group on the same address and ports is never delivered`, (t) => {
    const air = new Air();
    const ana = air.powerOn("ana", group);
    const ben = air.powerOn("ben", neighbourOf(group));
    ben.setCallType("emergency");
    speak(ben);
    air.wait(1000);
    t.deepEqual([counts(ana), ana.callType], [[0, 0], "normal"]);
    t.true(ana.dropped > 2);
  });

  test(`${how}, echoes are neither delivered nor counted`, (t) => {
    const air = new Air();
    const ana = air.powerOn("ana", group, echoing);
    const { call } = ana;
    speak(ana);
    air.wait(30000);
    t.deepEqual([counts(ana), ana.dropped, ana.call === call], [[0, 0], 0, true]);
  });

  test(`${how}, the call ends with the link and comes back with it`, (t) => {
    const air = new Air();
    const [ana, ben] = ["ana", "ben"].map((name) => air.powerOn(name, group));
    for (const upForMs of [50, 5000]) {
      air.wait(upForMs);
      air.medium.roam("ana", 20000);
      t.like(ana, { service: "down", call: undefined });
      ben.setCallType(upForMs === 50 ? "emergency" : "normal");
      air.wait(20200);
      t.like(ana, { service: "ready", callType: ben.callType });
      for (const calls of [ana, ben]) speak(calls);
      air.wait(10);
    }
    t.deepEqual([ana, ben].flatMap(counts), [2, 2, 2, 2]);
  });

  test(`${how}, rubbish on any port throws nothing, and the call goes on`, (t) => {
    const air = new Air();
    const [ana, ben] = ["ana", "ben"].map((name) => air.powerOn(name, group));
    const real = [];
    air.medium.observe({ sent: (packet) => real.length < 12 && real.push(packet) });
    speak(ben);
    air.wait(200);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    for (const [index, all, cut] of fc.sample(fc.tuple(fc.nat(), edits, fc.nat(400)), {
      seed: 1,
      numRuns: 3000,
    })) {
      const { bytes, destination } = real[index % real.length];
      const mangled = bytes.slice();
      for (const [at, value] of all) mangled[at % bytes.length] = value;
      air.inject(mangled.subarray(0, cut), destination.port);
    }
    air.wait(30000);
    const before = counts(ana);
    speak(ben);
    air.wait(10);
    t.deepEqual(counts(ana), [before[0] + 1, before[1] + 1]);
    t.true(ana.dropped > 1000);
  });
}

test("with a key, nothing in the clear or under another key is believed", (t) => {
  const air = new Air();
  const ana = air.powerOn("ana", { ...OPS, key: KEY });
  for (const other of [air.powerOn("ben"), air.powerOn("cy", { ...OPS, key: "ff".repeat(16) })]) {
    other.setCallType("emergency");
    speak(other);
  }
  air.wait(1000);
  t.deepEqual([counts(ana), ana.callType], [[0, 0], "normal"]);
  t.false(air.log.some(({ from, groupId }) => from === "ana" && groupId === OPS.uri));
});

test("a group that was left is silent and deaf, and can be selected again", (t) => {
  const air = new Air();
  const [ana, ben] = ["ana", "ben"].map((name) => air.powerOn(name));
  const old = { name: "ana", call: ana.call };
  air.wait(1000);
  ana.select(undefined);
  for (const calls of [old, ben]) speak(calls);
  air.wait(60000);
  t.deepEqual([ana, ben].flatMap(counts), [0, 0, 0, 0]);
  t.false(air.log.some(({ from, atMs }) => from === "ana" && atMs > 1000));
  ana.select(OPS);
  t.not(ana.call.ssrc, old.call.ssrc);
});

test("a handset whose SSRC another member has drawn takes a new one", (t) => {
  const air = new Air();
  const unlucky = (ports) => {
    const draws = [7];
    return { ...ports, random: { uint32: () => draws.pop() ?? ports.random.uint32() } };
  };
  const [ana, ben] = ["ana", "ben"].map((name) => air.powerOn(name, OPS, unlucky));
  t.is(ana.call.ssrc, ben.call.ssrc);
  for (let times = 0; times < 2; times++) {
    speak(ana);
    air.wait(10);
  }
  t.not(ana.call.ssrc, ben.call.ssrc);
  t.is(ben.heard.floor.length, 1);
});

test("a call that another make of radio began is joined on its own ports", (t) => {
  const air = new Air();
  const ana = air.powerOn("ana");
  const { call } = ana;
  air.wait(500);
  const sdp = sdpAt(OPS.multicastAddress, 17000, 17002);
  air.announce({ originator: uriOf("dee"), startedAtS: 1, sdp });
  air.inject(voicePacket(1), 17000);
  air.inject(encodeFloor({ type: "taken", ssrc: 1, userId: uriOf("dee") }), 17002);
  t.deepEqual([counts(ana), ana.call === call], [[1, 1], true]);
});

test("a stranger's call, and one that would send voice elsewhere, are dropped", (t) => {
  const air = new Air();
  const ana = air.powerOn("ana");
  air.wait(500);
  const [own] = air.announcements();
  const refused = [
    { originator: uriOf("stranger") },
    { changedBy: uriOf("stranger") },
    { sdp: sdpAt("10.0.0.1", 17000, 17002) },
    { sdp: sdpAt(OPS.multicastAddress, 17000, CALL_CONTROL_PORT) },
    { sdp: "v=0" },
  ];
  for (const fields of refused) {
    air.inject(encodeCallMessage({ ...own, callType: "emergency", changedAtS: 9, ...fields }));
  }
  t.like(ana, { callType: "normal", dropped: refused.length });
});

test("if an announced port is taken on this handset, it keeps to the group's own", (t) => {
  const air = new Air();
  const busy = (ports) => ports.link.open(17002, () => {}) && ports;
  const ana = air.powerOn("ana", OPS, busy);
  const { ssrc } = ana.call;
  air.wait(500);
  const sdp = sdpAt(OPS.multicastAddress, 17000, 17002);
  air.announce({ originator: uriOf("dee"), startedAtS: 1, sdp });
  air.inject(voicePacket((ssrc ^ 1) >>> 0), channelOf(OPS).voicePort);
  t.deepEqual([counts(ana), ana.dropped], [[0, 1], 1]);
});
