// The handset's call control against a server that has none of Keyup's habits.
import { createHash } from "node:crypto";
import test from "ava";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { header } from "../../../../src/wire/sip-headers.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { crew, where } from "../../../support/call-rig.js";
import { OtherServer } from "../../../support/other-server.js";
import { voicePacket } from "../../../support/voice-packet.js";

const SDP = ["Content-Type: application/sdp"];
const ALLOWS_UPDATE = "Allow: INVITE, ACK, BYE, UPDATE";
const wrap = (name, value) => `<${name} type="Normal"><mcpttURI>${value}</mcpttURI></${name}>`;
const flag = (name, value) => `<${name}><mcpttBoolean>${value}</mcpttBoolean></${name}>`;
const FROM_BEN = wrap("mcptt-calling-user-id", "sip:ben@fleet.example");
const PRIVATE = `<session-type>private</session-type>${FROM_BEN}`;
const inGroup = (name) =>
  `<session-type>prearranged</session-type>${FROM_BEN}${wrap("mcptt-calling-group-id", `sip:${name}@fleet.example`)}`;
const valueIn = (message, name) => header(message.headers, name);
const secondsOf = (messages) => messages.map(({ atMs }) => Math.round(atMs / 1000));

function prearranged() {
  const fleet = crew();
  for (const group of Object.values(fleet.groups)) group.call = "prearranged";
  return fleet;
}

test("it publishes its settings and its affiliation before it calls, as the standard words it", (t) => {
  const server = new OtherServer();
  const [, settings, affiliation, invite] = server.heard;
  t.deepEqual(
    server.heard.map(({ method }) => method),
    ["REGISTER", "PUBLISH", "PUBLISH", "INVITE", "ACK"],
  );
  t.regex(settings.text, /Event: poc-settings.*<answer-mode>automatic</s);
  t.regex(affiliation.text, /Event: presence\r\nExpires: 4294967295.*<affiliation [^>]*"sip:ops@/s);
  for (const line of [
    /^Call-ID: /m,
    /^Accept-Contact: \*;\+g\.3gpp\.mcptt;.*;require;explicit/m,
    /^P-Preferred-Service: urn:urn-7:3gpp-service\.ims\.icsi\.mcptt/m,
    /^Supported: timer\r\nSession-Expires: 1800/m,
    /<mcptt-client-id><mcpttString>urn:uuid:[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}</,
    /^i=speech\r\na=rtpmap:0 PCMU\/8000/m,
    /mc_floor_ssrc=\d+/,
  ]) {
    t.regex(invite.text, line);
  }
  t.is(where(server.ana), "group ops");
});

test("the fleet gives the service address, the URIs and the digest's user name", (t) => {
  const fleet = crew(["password"], { sip: { service: "sip:mcptt@mc.example" } });
  const identity = { uri: "tel:+15550100", sipUri: "sip:4711@ims.example", digestUser: "7@ims" };
  Object.assign(fleet.users.ana, identity);
  fleet.users.ben.uri = "sip:4712@mc.example";
  fleet.groups.ops.uri = "sip:g12@mc.example";
  const md5 = (text) => createHash("md5").update(text).digest("hex");
  const answer = ({ headers, method, uri }) => {
    const right = md5(`${md5("7@ims:ims:ana-pässword")}:n:${md5(`${method}:${uri}`)}`);
    const isSigned = header(headers, "authorization")?.includes(right);
    return isSigned ? undefined : [401, ['WWW-Authenticate: Digest realm="ims",nonce="n"']];
  };
  const server = new OtherServer({ fleet, answer });
  server.ana.dial("ben");
  server.rig.advance(100);
  const [group, call] = server.requests("INVITE");
  t.like(server.heard[0], { uri: "sip:ims.example", to: "<sip:4711@ims.example>" });
  t.regex(server.requests("PUBLISH")[1].text, /^PUBLISH sip:mcptt@mc.example .*"tel:\+15550100"/s);
  t.regex(group.text, /^INVITE sip:mcptt@mc.example .*From: <sip:4711@ims.*>sip:g12@mc.example</s);
  t.regex(call.text, /^INVITE sip:mcptt@mc.example .*<entry uri="sip:4712@mc.example"/s);
  t.is(where(server.ana), "private 4712");
});

for (const [what, answer, waitMs] of [
  ["refuses PUBLISH", [405], 0],
  ["forbids PUBLISH", [403], 0],
  ["ignores PUBLISH", null, 1600],
]) {
  test(`a chat group is joined on a server that ${what}`, (t) => {
    const server = new OtherServer({
      answer: (it) => (it.method === "PUBLISH" ? answer : undefined),
    });
    server.rig.advance(waitMs);
    t.is(where(server.ana), "group ops");
  });
}

test("each publication replaces the last, and starts afresh if that is lost", (t) => {
  let forgets = false;
  const answer = (it) => (forgets && valueIn(it, "sip-if-match") ? [412] : undefined);
  const server = new OtherServer({ answer });
  server.rig.advance(30_000);
  forgets = true;
  server.rig.advance(30_000);
  const all = server.requests("PUBLISH");
  const tags = all.map(({ callId, cseq }) => `tag-${callId}-${cseq}`);
  t.deepEqual(
    all.map((it) => valueIn(it, "sip-if-match")),
    [undefined, undefined, tags[0], tags[1], tags[2], undefined, tags[3], undefined],
  );
  server.ana.select(undefined);
  server.rig.advance(100);
  t.is(valueIn(server.requests("PUBLISH").at(-1), "expires"), "0");
});

test("requests are repeated on SIP's own timers, and a ringing INVITE is not", (t) => {
  const silent = new OtherServer({ answer: (it) => (it.method === "INVITE" ? null : undefined) });
  silent.rig.advance(8000);
  const [first, ...repeats] = silent.requests("INVITE").map(({ atMs }) => atMs);
  t.deepEqual(
    repeats.map((atMs) => Math.round(atMs - first)),
    [500, 1500, 3500, 7500],
  );
  const ringing = new OtherServer({ answer: (it) => (it.method === "INVITE" ? [180] : undefined) });
  ringing.rig.advance(8000);
  t.is(ringing.requests("INVITE").length, 1);
});

test("a session is refreshed at half its time by re-INVITE, with the same SDP", (t) => {
  const server = new OtherServer({ timer: ["Session-Expires: 20;refresher=uac"] });
  const { call } = server.ana;
  server.rig.advance(35_000);
  const invites = server.requests("INVITE");
  t.deepEqual(secondsOf(invites), [0, 10, 20, 30]);
  t.true(invites[0].body.includes(invites[3].body));
  t.is(valueIn(invites[3], "session-expires"), "20;refresher=uac");
  t.deepEqual(
    server.requests("ACK").map(({ cseq }) => cseq),
    invites.map(({ cseq }) => cseq),
  );
  t.is(server.ana.call, call);
});

test("where UPDATE is allowed it is the probe, so a restart is found though OPTIONS succeeds", (t) => {
  const server = new OtherServer({ timer: ["Session-Expires: 1800;refresher=uac", ALLOWS_UPDATE] });
  server.rig.advance(10_000);
  t.deepEqual(secondsOf(server.requests("UPDATE")), [3, 6, 9]);
  server.call = undefined;
  server.heard.length = 0;
  server.rig.advance(2000);
  t.deepEqual(
    server.heard.map(({ method }) => method),
    ["UPDATE", "REGISTER", "PUBLISH", "PUBLISH", "INVITE", "ACK"],
  );
});

test("without UPDATE, a floor that does not answer has the session checked", (t) => {
  const server = new OtherServer();
  const { call } = server.ana;
  server.call = undefined;
  server.ana.check();
  server.rig.advance(3500);
  t.true(where(server.ana) === "group ops" && server.ana.call !== call);
});

test("an interval that is too short is raised to the server's least", (t) => {
  const answer = (it) =>
    valueIn(it, "session-expires") === "1800" ? [422, ["Min-SE: 3600"]] : undefined;
  const server = new OtherServer({ answer });
  t.regex(server.requests("INVITE")[1].text, /Session-Expires: 3600\r\nMin-SE: 3600/);
  t.is(where(server.ana), "group ops");
});

test("a session that the server is to refresh lasts while it does, and is then joined again", (t) => {
  const server = new OtherServer({ timer: ["Session-Expires: 90;refresher=uas"] });
  const { call } = server.ana;
  for (const method of ["UPDATE", "INVITE", "UPDATE"]) {
    server.rig.advance(45_000);
    const response = server.askInCall(method, ["k: timer", "x: 90;refresher=uac"]);
    t.deepEqual([response.status, valueIn(response, "session-expires")], [200, "90;refresher=uac"]);
    t.is(response.body !== "", method === "INVITE");
  }
  server.rig.advance(59_000);
  t.is(server.ana.call, call);
  server.rig.advance(2000);
  t.deepEqual([server.requests("BYE").length, where(server.ana)], [1, "group ops"]);
});

test("a BYE from another port ends the call, and is answered where its Via says", (t) => {
  const server = new OtherServer();
  for (const [via, port] of [
    ["", 5060],
    [";rport", 40000],
  ]) {
    t.like(server.askInCall("BYE", [], "", { via }), { status: 200, port });
    t.is(where(server.ana), "searching");
    server.rig.advance(1000);
    t.is(where(server.ana), "group ops");
  }
});

test("INFO and MESSAGE are acknowledged, and an unknown method is not", (t) => {
  const server = new OtherServer();
  const statuses = ["INFO", "MESSAGE", "REFER"].map((method) => server.askInCall(method).status);
  t.deepEqual([...statuses, server.ask("MESSAGE").status], [200, 200, 405, 200]);
  t.is(server.ask("UPDATE").status, 481);
});

test("a new offer may change nothing, hold the call, or move it", (t) => {
  const server = new OtherServer();
  const { ana, rig } = server;
  const { call } = ana;
  const offer = (method, changes) => {
    const response = server.askInCall(method, SDP, server.sdp(changes));
    server.media.length = 0;
    call.sendVoice(voicePacket(call.ssrc));
    rig.advance(20);
    const voice = server.media.find(({ bytes }) => bytes.length > 100);
    const version = /o=- \d+ (\d+)/.exec(response.body)?.[1];
    return [response.status, sdpIn(response)?.direction, version, voice?.port];
  };
  t.deepEqual(offer("INVITE"), [200, undefined, "1", 7000]);
  t.deepEqual(offer("INVITE", { lines: ["a=sendonly"] }), [200, "recvonly", "2", undefined]);
  t.deepEqual(offer("UPDATE", { port: 7100 }), [200, undefined, "3", 7100]);
  t.deepEqual(offer("INVITE", { audio: "96" }), [488, undefined, undefined, 7100]);
  t.is(ana.call, call);
});

test("a re-INVITE announces an emergency, which holds until one cancels it", (t) => {
  const server = new OtherServer();
  const raisedBy = (info) => {
    server.askInCall("INVITE", ...server.offer(info));
    return server.ana.raised;
  };
  const emergency = { callType: "emergency", uri: "sip:ben@fleet.example" };
  t.deepEqual(raisedBy(FROM_BEN + flag("emergency-ind", true)), emergency);
  t.deepEqual(raisedBy(""), emergency);
  t.is(raisedBy(flag("emergency-ind", false)), undefined);
});

test("an offer that crosses the handset's own is told to wait", (t) => {
  const answer = ({ method, to }) =>
    method === "INVITE" && to.includes("tag=") ? null : undefined;
  const server = new OtherServer({ answer, timer: ["Session-Expires: 4;refresher=uac"] });
  server.rig.advance(2000);
  t.is(server.askInCall("INVITE", SDP, server.sdp()).status, 491);
});

test("floor messages carry the server's mc_floor_ssrc, voice its mc_ssrc, and either may come from any port", (t) => {
  const fmtp = "mc_ssrc=77;mc_floor_ssrc=305419896";
  const answer = (it, self) =>
    it.method === "INVITE" ? [200, SDP, self.sdp({ fmtp })] : undefined;
  const server = new OtherServer({ answer });
  const { ana, rig, peer } = server;
  ana.call.sendFloor({ type: "request", ssrc: ana.call.ssrc });
  server[7100].send(voicePacket(5), { ...peer, port: 5082 });
  server[7102].send(encodeFloor({ type: "idle", ssrc: 5 }), { ...peer, port: 5084 });
  rig.advance(20);
  const request = server.media.find(({ bytes }) => bytes[1] === 204).bytes;
  t.deepEqual([...request.subarray(4, 8)], [0x12, 0x34, 0x56, 0x78]);
  t.deepEqual([ana.call.ssrc, ana.seen.voices.length, ana.seen.floors.length], [77, 1, 1]);
});

test("a call to the user's public address is answered, and the handset offers to refresh it", (t) => {
  const server = new OtherServer();
  const [headers, body] = server.offer(PRIVATE);
  const response = server.ask(
    "INVITE",
    [...headers, "Supported: timer", "Session-Expires: 100"],
    body,
  );
  t.is(valueIn(response, "session-expires"), "100;refresher=uas");
  t.is(where(server.ana), "private ben");
  server.rig.advance(51_000);
  t.is(server.requests("INVITE").at(-1).callId, response.callId);
});

test("in a prearranged group it waits to be invited, calls on a press, and waits again", (t) => {
  const server = new OtherServer({ fleet: prearranged() });
  const { ana, rig } = server;
  rig.advance(60_000);
  t.deepEqual([ana.standby, server.requests("INVITE")], [true, []]);
  t.is(server.ask("INVITE", ...server.offer(inGroup("fire"))).status, 486);
  t.is(server.ask("INVITE", ...server.offer(inGroup("ops"))).status, 200);
  t.is(where(ana), "group ops");
  server.askInCall("BYE");
  rig.advance(5000);
  t.deepEqual([ana.standby, server.requests("INVITE")], [true, []]);
  ana.talk();
  rig.advance(50);
  t.regex(server.requests("INVITE")[0].body, /<session-type>prearranged</);
  // Another member has started the call at the same moment.
  t.is(server.ask("INVITE", ...server.offer(inGroup("ops"))).status, 486);
  t.false(ana.seen.history.slice(1).some(({ service }) => service !== "ready"));
});

test("an affiliation that is refused is shown, and asked for again", (t) => {
  let refuses = true;
  const answer = (it) => (refuses && valueIn(it, "event") === "presence" ? [403] : undefined);
  const { ana, rig } = new OtherServer({ fleet: prearranged(), answer });
  rig.advance(20_000);
  t.deepEqual(ana.seen.history.map(where), ["searching", "refused"]);
  refuses = false;
  rig.advance(31_000);
  t.true(ana.standby);
});
