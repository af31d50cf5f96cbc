// What the server makes of one client's voice for another: codecs, and repair on each hop.
import test from "ava";
import { PortableDsp } from "../../../../hal/dsp/portable-dsp.js";
import { newCoder } from "../../../../hal/ports/dsp.js";
import { RedundancyWriter } from "../../../../src/wire/redundancy.js";
import { encodeLossReport } from "../../../../src/wire/rtcp.js";
import { rtpSequence, writeRtpHeader } from "../../../../src/wire/rtp.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS } from "../../../support/call-rig.js";
import { amplitudeAt, sine } from "../../../support/signals.js";
import { SipClient } from "../../../support/sip-client.js";

const dsp = new PortableDsp();
const ALL_ON = { codec: "g722", voice: { level: "auto", repair: "auto" } };
const [PCMU, PCMA, G722, REDUNDANT] = [0, 8, 9, 121];

/** A tone of 700 Hz, as the packets of one transmission. */
function tone(type, ssrc, count) {
  const [coder, sound] = [newCoder(8000), sine(700)];
  return Array.from({ length: count }, (_, n) => {
    const packet = new Uint8Array(172);
    const samples = Int16Array.from({ length: 160 }, (_, at) => sound(160 * n + at));
    writeRtpHeader(packet, type, n === 0, n, 160 * n, ssrc);
    dsp.encode(type, samples, 0, packet, 12, 160, coder);
    return packet;
  });
}

/** The tone's level in the packets, where 1 is as it was sent. */
function levelIn(packets) {
  const [coder, samples] = [newCoder(8000), new Int16Array(160 * packets.length)];
  packets.forEach((packet, n) => {
    dsp.decode(packet[1] & 0x7f, packet, 12, samples, 160 * n, 160, coder);
  });
  return Math.round(amplitudeAt(samples, 700) / 800) / 10;
}

const typesOf = (packets) => [...new Set(packets.map((packet) => packet[1] & 0x7f))];

function sendAll(rig, packets, send) {
  for (const packet of packets) {
    if (packet) send(packet);
    rig.advance(20);
  }
  rig.advance(200);
}

function withClient(fleet, audio) {
  const rig = new CallRig(crew([], fleet));
  const [ben] = rig.joined("ben");
  const ana = new SipClient(rig, "ana", "ana");
  return { rig, ben, ana, answer: sdpIn(ana.join("ops", { ssrc: 77, audio })) };
}

for (const [fleet, ours, offer, theirs] of [
  [ALL_ON, G722, "0", PCMU],
  [ALL_ON, G722, "8 101", PCMA],
  [ALL_ON, G722, "0 8 9", G722],
  [{}, PCMU, "9 18", G722],
]) {
  test(`a client that offers ${offer} to a fleet of type ${ours} hears and is heard`, (t) => {
    const { rig, ana, ben, answer } = withClient(fleet, `RTP/AVP ${offer}`);
    t.falsy(answer.redundancy);
    sendAll(rig, tone(theirs, 77, 20), (packet) => ana.voice.send(packet, answer.voice));
    sendAll(rig, tone(ours, ben.call.ssrc, 20), (packet) => ben.call.sendVoice(packet));
    t.deepEqual([typesOf(ana.media), typesOf(ben.seen.voices)], [[theirs], [ours]]);
    t.deepEqual([ana.media.length, levelIn(ana.media), levelIn(ben.seen.voices)], [20, 1, 1]);
  });
}

test("once G.722 has come out of order, it is put in order to be converted", (t) => {
  const { rig, ana, ben } = withClient(ALL_ON, "RTP/AVP 0");
  const packets = tone(G722, ben.call.ssrc, 14);
  const order = [0, 1, 3, 2, 4, 6, 5, 5, 7, 10, 9, 8, 12, 13];
  for (const n of order) {
    ben.call.sendVoice(packets[n]);
    rig.advance(20);
  }
  rig.advance(200);
  t.deepEqual(ana.media.map(rtpSequence), [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13]);
});

test("a wideband handset falls back to PCMU, with no repair, at a server that has neither", (t) => {
  const rig = new CallRig();
  const ana = rig.handset("ana", ALL_ON);
  rig.advance(2000);
  t.like(ana.call, { codec: "pcmu", repair: undefined });
});

test("a client that has not agreed to redundancy neither gets it nor is heard with it", (t) => {
  const { rig, ana, ben, answer } = withClient(ALL_ON, "RTP/AVP 9");
  const writer = new RedundancyWriter(dsp);
  ana.voice.send(encodeLossReport(77, ben.call.ssrc, 0.5, 9, 9), answer.voice);
  sendAll(rig, tone(G722, 77, 5), (packet) => ana.voice.send(writer.wrap(packet), answer.voice));
  sendAll(rig, tone(G722, ben.call.ssrc, 5), (packet) => ben.call.sendVoice(packet));
  t.deepEqual([ben.seen.voices, typesOf(ana.media)], [[], [G722]]);
});

test("the server asks a talker for redundancy, and hands on each frame once", (t) => {
  const rig = new CallRig(crew(SECRETS, ALL_ON));
  const [{ call }, ben] = rig.joined("ana", "ben");
  const writer = new RedundancyWriter(dsp);
  const lost = [3, 5, 20, 21, 30];
  sendAll(rig, tone(G722, call.ssrc, 40), (packet) => {
    const sent = call.repair.takeRedundancy() ? writer.wrap(packet) : packet;
    if (!lost.includes(rtpSequence(packet))) call.sendVoice(sent);
  });
  const expected = Array.from({ length: 40 }, (_, n) => n).filter((n) => n !== 3 && n !== 5);
  t.deepEqual(
    rig.groups.ops.voices.map(([, packet]) => rtpSequence(packet)).sort((a, b) => a - b),
    expected,
  );
  t.true(typesOf(ben.seen.voices).every((type) => type === G722 || type === REDUNDANT));
});
