import test from "ava";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { encodeKeepAlive } from "../../../../src/wire/rtcp.js";
import { encodeSip, responseTo } from "../../../../src/wire/sip.js";
import { header } from "../../../../src/wire/sip-headers.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { SipClient, within } from "../../../support/sip-client.js";
import { voicePacket } from "../../../support/voice-packet.js";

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
  "no common codec": [488, "ops", { audio: "RTP/AVP 3 18" }],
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
  const own = ["ana", { type: "release", ssrc: 77 }];
  t.deepEqual([ops.voices, ops.floors], [[["ana", voicePacket(77)]], [own, own]]);
  t.is(rig.server.dropped, 1);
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
  ana.received.length = 0;
  rig.advance(32_100);
  t.is(ana.received.filter(({ method }) => method === "INVITE").length, 10);
  t.deepEqual([ana.received.some(({ method }) => method === "BYE"), ops.names], [true, ["ben"]]);
});

test("a client that only listens is sent no request for as long as it is registered", (t) => {
  const { rig, ana, ops } = scene();
  ana.join("ops");
  ana.received.length = 0;
  rig.advance(3_590_000);
  t.deepEqual([ops.names, ana.received, ana.media], [["ana", "ben"], [], []]);
  rig.advance(25_000);
  t.deepEqual([ops.names, ana.received.at(-1).method], [["ben"], "BYE"]);
});

test("a call outlasts its registration, for a late refresh or while probes are answered", (t) => {
  const { rig, ana, ops } = scene();
  const register = () => ana.ask("REGISTER", { headers: ["Expires: 20"] });
  ana.join("ops");
  register();
  rig.advance(25_000);
  register();
  t.false(ana.received.some(({ status }) => status === 0));
  for (let second = 0; second < 60; second++) {
    rig.advance(1000);
    for (const probe of ana.received.splice(0).filter(({ status }) => status === 0)) {
      ana.sip.send(encodeSip(responseTo(probe, rig.serverAt, 200, "")), rig.serverAt);
    }
  }
  t.deepEqual(ops.names, ["ana", "ben"]);
  rig.advance(14_000);
  t.deepEqual(ops.names, ["ben"]);
});

test("the answer's direction mirrors the offer's, and without a floor a client only listens", (t) => {
  const { rig, ana, ben } = scene();
  for (const [offered, floor, direction, heard] of [
    ["sendrecv", true, undefined, 1],
    ["recvonly", true, "sendonly", 1],
    ["sendonly", true, "recvonly", 0],
    ["inactive", true, "inactive", 0],
    ["sendrecv", false, "sendonly", 1],
  ]) {
    const answer = sdpIn(ana.join("ops", { audio: `RTP/AVP 0\r\na=${offered}`, floor }));
    ben.call.sendVoice(voicePacket(ben.call.ssrc));
    rig.advance(50);
    t.deepEqual([answer.direction, "port" in (answer.floor ?? {})], [direction, floor]);
    t.is(ana.media.splice(0).length, heard);
  }
});

test("a client with only the other law of G.711 hears and is heard", (t) => {
  const { rig, ana, ben } = scene();
  const answer = sdpIn(ana.join("ops", { ssrc: 77, audio: "RTP/AVP 9 8 101" }));
  t.deepEqual(answer.codecs, ["pcma"]);
  // The loudest positive sample of each law, under its payload type.
  const loudest = (ssrc, type) =>
    voicePacket(ssrc)
      .fill(type ? 0xaa : 0x80, 12)
      .fill(type, 1, 2);
  ana.voice.send(loudest(77, 8), answer.voice);
  ben.call.sendVoice(loudest(ben.call.ssrc, 0));
  rig.advance(50);
  t.deepEqual([ana.media, ben.seen.voices], [[loudest(ben.call.ssrc, 8)], [loudest(77, 0)]]);
});

test("floor messages may have another SSRC than the declared one, even one in use", (t) => {
  const { rig, ana, ben, ops } = scene();
  const { floor } = sdpIn(ana.join("ops", { ssrc: 77 }));
  for (const ssrc of [78, ben.call.ssrc])
    ana.floor.send(encodeFloor({ type: "request", ssrc }), floor);
  rig.advance(50);
  t.deepEqual(ops.floors, Array(2).fill(["ana", { type: "request", ssrc: 77 }]));
});

test("an extension that is required is refused by name", (t) => {
  const { ana } = scene();
  const refusal = ana.ask("REGISTER", { headers: ["Require: sec-agree, recipient-list-invite"] });
  t.deepEqual([refusal.status, header(refusal.headers, "unsupported")], [420, "sec-agree"]);
});

test("a response says where its request came from, and a repeat gets the same tag", (t) => {
  const { ana } = scene();
  const request = ana.text("OPTIONS").replace(`UDP ${ana.address}`, "UDP phone.example");
  const response = ana.send(request);
  t.true(response.via[0].endsWith(`;received=${ana.address}`));
  t.regex(header(response.headers, "allow"), /REGISTER/);
  t.is(ana.send(request).to, response.to);
});

test("one REGISTER may remove the old contact and add a new one", (t) => {
  const { ana } = scene();
  ana.ask("REGISTER");
  const moved = ana
    .text("REGISTER")
    .replace(/Contact: .*>/, "$&;expires=0, <sip:new@x>;expires=60");
  t.is(header(ana.send(moved).headers, "contact"), "<sip:new@x>;expires=60");
});

test("a refresh, a new offer and an unknown method leave the call as it was", (t) => {
  const { ana, ops } = scene();
  const answer = ana.join("ops");
  t.like(ana.invite("ops", {}, within(answer)), { status: 200, body: answer.body });
  t.is(ana.invite("ops", { floor: false }, within(answer)).status, 488);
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
