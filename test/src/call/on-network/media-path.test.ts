// SIP gets through, but the call's own packets do not.

import test from "ava";
import { bytesOf, textOf } from "../../../../src/wire/sip-text.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

const OLD_KEY = { key: "99".repeat(16) };

/** Drops what comes to these ports of a node, until the function returned is called. */
function firewall(rig, node, ports) {
  const link = rig.linkOf(node);
  const handlerOf = link.handlerOf.bind(link);
  link.handlerOf = (packet, nowMs) =>
    ports.includes(packet.destination.port) ? undefined : handlerOf(packet, nowMs);
  return () => Object.assign(link, { handlerOf });
}

test("a handset with an old key never has service, and the log names it", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const ana = rig.handset("ana", OLD_KEY);
  rig.advance(30_000);
  t.deepEqual(ana.seen.history.map(where), ["searching", "no-media"]);
  t.deepEqual(
    new Set(rig.log.map(({ type, reason }) => reason ?? type)),
    new Set(["registered", "nothing from ana decrypts: the handset may have an old key"]),
  );
});

test("a handset with an old key can neither call nor be called", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const ana = rig.handset("ana", OLD_KEY);
  const [ben] = rig.joined("ben");
  const { call } = ben;
  ben.dial("ana");
  rig.advance(3100);
  t.deepEqual([ben.seen.failures, ben.call === call], [["unreachable"], true]);
  ana.dial("ben");
  rig.advance(3200);
  t.deepEqual(
    [ana.seen.failures, ana.calling, where(ben)],
    [["unreachable"], undefined, "group ops"],
  );
});

for (const [what, node, ports] of [
  ["all media to the server", "server", [5062, 5064, 5066, 5068]],
  ["voice to the server", "server", [5062, 5066]],
  ["voice to the handset", "ana", [5082]],
  ["floor control to the handset", "ana", [5084]],
]) {
  test(`with ${what} blocked there is no service, and it returns by itself`, (t) => {
    for (const secrets of [[], SECRETS]) {
      const rig = new CallRig(crew(secrets));
      const [ana] = rig.joined("ana");
      const lift = firewall(rig, node, ports);
      rig.advance(10_000);
      t.is(ana.call, undefined);
      rig.advance(40_000);
      t.deepEqual(ana.seen.history.map(where), ["searching", "group ops", "searching", "no-media"]);
      lift();
      rig.advance(7000);
      t.deepEqual([where(ana), rig.groups.ops.names], ["group ops", ["ana"]]);
    }
  });
}

test("with keys, replayed and forged INVITEs leave a handset in its group", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben, cy] = rig.joined("ana", "ben", "cy");
  ben.dial("ana");
  rig.advance(500);
  ben.hangUp();
  rig.advance(40_000);
  const { packet, callId } = rig.sip.find(
    ({ method, status, packet }) => method === "INVITE" && status === 0 && packet.to === "ana",
  );
  const { address, port } = packet.source;
  const deliver = (text) => rig.linkOf("ana").handlerOf(packet, 0)(bytesOf(text), address, port);
  const recorded = textOf(packet.bytes);
  const changes = ana.seen.history.length;
  deliver(recorded);
  rig.advance(4000);
  // Without the promise of echoes, and in bursts that would crowd out a probe.
  for (let count = 0; count < 2400; count++) {
    deliver(recorded.replace(callId, `forged-${count}`).replace("keyup-echo", "keyup-none"));
    if (count % 12 === 11) rig.advance(15);
  }
  cy.call.sendVoice(voicePacket(cy.call.ssrc));
  rig.groups.ops.partyOf("ana").sendFloor({ type: "idle", ssrc: 1 });
  rig.advance(4000);
  t.deepEqual(ana.seen.history.slice(changes), []);
  t.deepEqual([ana.seen.voices.length, ana.seen.floors.length], [1, 1]);
  ben.dial("ana");
  rig.advance(100);
  t.is(where(ana), "private ben");
});
