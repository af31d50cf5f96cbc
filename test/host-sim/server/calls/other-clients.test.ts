import test from "ava";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { encodeKeepAlive } from "../../../../src/wire/rtcp.js";
import { encodeSip, responseTo } from "../../../../src/wire/sip.js";
import { header } from "../../../../src/wire/sip-headers.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS, voicePacket, where } from "../../../support/call-rig.js";
import { SipClient, within } from "../../../support/sip-client.js";

function scene(fleet = crew()) {
  const rig = new CallRig(fleet);
  const [ben] = rig.joined("ben");
  return { rig, ben, ana: new SipClient(rig, "ana", "ana"), ops: rig.groups.ops };
}

test("the answer allows no more priority than the fleet gives or the offer asks", (t) => {
  const { ana, ops } = scene();
  for (const [fmtp, priority] of [
    ["mc_priority=200", 10],
    ["mc_priority=3", 3],
    ["", 10],
  ]) {
    t.like(sdpIn(ana.join("ops", { fmtp })).floor, { priority, queueing: false });
    t.like(ops.partyOf("ana"), { priority, queueing: false });
  }
});

test("an implicit request asks for the floor once the call is acknowledged", (t) => {
  const { ana, ops } = scene();
  const answer = ana.join("ops", { ssrc: 77, fmtp: "mc_implicit_request;mc_granted" });
  t.like(sdpIn(answer).floor, { implicitRequest: true, granted: false });
  t.deepEqual(ops.floors, [["ana", { type: "request", ssrc: 77, priority: 10 }]]);
});

const REFUSED = {
  "a group that is not there": [404, "nowhere", {}],
  "a group that the user is not in": [403, "theirs", {}],
  "an off-network group": [403, "direct", {}],
  "no common codec": [488, "ops", { audio: "RTP/AVP 8" }],
  "no floor control": [488, "ops", { floor: false }],
  "someone else's kind of encryption": [488, "ops", { audio: "RTP/SAVP 0" }],
};
for (const [what, [status, target, sdp]] of Object.entries(REFUSED)) {
  test(`${what} is refused with ${status}`, (t) => {
    const groups = {
      ops: { members: ["ana", "ben"] },
      theirs: { members: ["ben"] },
      direct: { members: ["ana"], mode: "off-network" },
    };
    const { rig, ana } = scene(crew([], { groups }));
    t.is(ana.join(target, sdp).status, status);
    t.is(rig.log.at(-1).type, "refused");
  });
}

test("a user with a key is never let in in the clear", (t) => {
  t.is(scene(crew(SECRETS)).ana.join("ops").status, 488);
});

test("a client that declares no SSRC is known by its address, and is given one", (t) => {
  const { rig, ana, ben, ops } = scene();
  const { voice, floor } = sdpIn(ana.join("ops"));
  ana.floor.send(encodeFloor({ type: "request", ssrc: 5 }), floor);
  ana.voice.send(voicePacket(6), voice);
  rig.advance(50);
  t.deepEqual(ops.floors, [["ana", { type: "request", ssrc: floor.assignedSsrc }]]);
  t.deepEqual(ben.seen.voices, [voicePacket(floor.assignedSsrc)]);
  t.is(new SipClient(rig, "cy", "cy").join("ops", { address: ana.address }).status, 488);
});

test("nobody can take another's SSRC, in the SDP or in a packet", (t) => {
  const { rig, ana, ben, ops } = scene();
  const { ssrc } = ben.call;
  t.is(ana.join("ops", { ssrc }).status, 488);
  const { voice, floor } = sdpIn(ana.join("ops", { ssrc: 77 }));
  const release = encodeFloor({ type: "release", ssrc });
  ana.voice.send(voicePacket(ssrc), voice);
  ana.floor.send(release, floor);
  ana.floor.send(Buffer.concat([encodeKeepAlive(77), release]), floor);
  // Not even another port of ben's own machine counts, while ben's is in use.
  rig
    .linkOf("ben")
    .open(9999, () => {})
    .send(voicePacket(ssrc), voice);
  rig.advance(50);
  t.deepEqual([ops.voices, ops.floors], [[], [["ana", { type: "release", ssrc: 77 }]]]);
  t.is(rig.server.dropped, 3);
});

test("with keys, a forged or replayed packet neither counts nor moves the stream", (t) => {
  const { rig, ana: thief, ben, ops } = scene(crew(SECRETS));
  ben.call.sendVoice(voicePacket(ben.call.ssrc));
  const { bytes, destination } = rig.packets.at(-1);
  rig.advance(50);
  thief.voice.send(bytes, destination);
  thief.voice.send(voicePacket(ben.call.ssrc, 2), destination);
  rig.advance(50);
  ops.partyOf("ben").sendVoice(voicePacket(9));
  rig.advance(50);
  t.deepEqual(
    [ops.voices.length, rig.server.dropped, thief.media, ben.seen.voices.length],
    [1, 2, [], 1],
  );
});

test("media counts no longer once the member has left", (t) => {
  const { rig, ana, ops } = scene();
  const answer = ana.join("ops", { ssrc: 77 });
  ana.ask("BYE", within(answer));
  ana.voice.send(voicePacket(77), sdpIn(answer).voice);
  rig.advance(50);
  t.deepEqual([ops.voices, rig.server.dropped], [[], 1]);
});

test("voice is never aimed at a third party that an SDP names", (t) => {
  const { rig, ana, ben } = scene();
  const victim = new SipClient(rig, "victim", "cy");
  ana.join("ops", { ssrc: 77, address: victim.address });
  ben.call.sendVoice(voicePacket(ben.call.ssrc));
  rig.advance(50);
  t.deepEqual([victim.media.length, ana.media.length], [0, 1]);
});

test("an answer is repeated until its ACK, and without one the call is ended", (t) => {
  const { rig, ana, ops } = scene();
  ana.ask("REGISTER");
  ana.invite("ops");
  rig.advance(6100);
  t.true(ana.received.filter(({ method }) => method === "INVITE").length > 10);
  t.deepEqual([ana.received.at(-1).method, ops.names], ["BYE", ["ben"]]);
});

test("a quiet client stays for as long as it answers the server's probes", (t) => {
  const { rig, ana, ops } = scene();
  ana.join("ops");
  for (let second = 0; second < 40; second++) {
    rig.advance(1000);
    for (const probe of ana.received.splice(0).filter(({ status }) => status === 0)) {
      ana.sip.send(encodeSip(responseTo(probe, rig.serverAt, 200, "")), rig.serverAt);
    }
  }
  t.deepEqual(ops.names, ["ana", "ben"]);
  rig.advance(14_000);
  t.deepEqual(ops.names, ["ben"]);
});

test("a new offer and an unknown method leave the call as it was", (t) => {
  const { ana, ops } = scene();
  const answer = ana.join("ops");
  t.is(ana.invite("ops", {}, within(answer)).status, 488);
  const refusal = ana.ask("SUBSCRIBE");
  t.is(refusal.status, 405);
  t.regex(header(refusal.headers, "allow"), /INVITE/);
  t.deepEqual(ops.names, ["ana", "ben"]);
});

test("a plain SIP phone calls a handset only where private calls are full duplex", (t) => {
  for (const [duplex, status] of [
    ["half", 488],
    ["full", 200],
  ]) {
    const rig = new CallRig(crew([], { privateCalls: { duplex } }));
    const ben = rig.handset("ben", { fullDuplex: true });
    const ana = new SipClient(rig, "ana", "ana");
    rig.advance(500);
    ana.ask("REGISTER");
    ana.invite("ben", { floor: false });
    rig.advance(25);
    t.is(ana.received.at(-1).status, status);
    t.is(where(ben), status === 200 ? "private ana" : "group ops");
  }
});

test("in an encrypted call, an implicit request takes the floor only with the key", (t) => {
  const { ana, ops } = scene(crew(SECRETS));
  const audio = `RTP/SAVP 0\r\na=keyup-nonce:${"00".repeat(16)}`;
  t.is(ana.join("ops", { ssrc: 77, audio, fmtp: "mc_implicit_request" }).status, 200);
  t.deepEqual(ops.floors, []);
});

test("a floor message that is raced to the voice port still counts at its own", (t) => {
  const { rig, ana: thief, ben, ops } = scene(crew(SECRETS));
  rig.medium.network = { ...rig.medium.network, delayMs: 30 };
  ben.call.sendFloor({ type: "request", ssrc: ben.call.ssrc });
  rig.medium.network = { ...rig.medium.network, delayMs: 1 };
  thief.voice.send(rig.packets.at(-1).bytes, ben.call.voiceAt);
  rig.advance(50);
  t.deepEqual([ops.floors.length, rig.server.dropped], [1, 1]);
});

test("a handset with an old key is named in the log, once", (t) => {
  const rig = new CallRig(crew(SECRETS));
  rig.handset("ana", { key: "99".repeat(16) });
  rig.advance(30_000);
  const reasons = rig.log.flatMap(({ reason }) => reason ?? []);
  t.deepEqual(reasons, ["nothing from ana decrypts: the handset may have an old key"]);
});
