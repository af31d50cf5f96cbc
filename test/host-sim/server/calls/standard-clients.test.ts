// The server against a client that does as TS 24.379 says.
import test from "ava";
import { encodeFloor } from "../../../../src/wire/floor-codec.js";
import { encodeSip, responseTo } from "../../../../src/wire/sip.js";
import { header } from "../../../../src/wire/sip-headers.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, where } from "../../../support/call-rig.js";
import { SipClient, within } from "../../../support/sip-client.js";
import { voicePacket } from "../../../support/voice-packet.js";

const SDP = "Content-Type: application/sdp";
const valueIn = (message, name) => header(message.headers, name);

function scene(call = "chat") {
  const fleet = crew(["password"]);
  fleet.groups.ops.call = call;
  const rig = new CallRig(fleet);
  const [ben] = rig.joined("ben");
  const ana = new SipClient(rig, "ana", "ana");
  ana.ask("REGISTER");
  return { rig, ben, ana, ops: rig.groups.ops };
}

function affiliate(client, groups, headers = ["Expires: 4294967295"]) {
  const items = groups.map((name) => `<m:affiliation group='sip:${name}@fleet.example'/>`);
  const body = `<presence xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0"><tuple><status>${items.join("")}</status></tuple></presence>`;
  const all = ["Event: presence", "Content-Type: application/pidf+xml", ...headers];
  return client.ask("PUBLISH", { headers: all, body });
}

/** Calls `ops` through the service address, and acknowledges a success. */
function call(client, type, headers = [], sdp = {}) {
  const info = `<mcpttinfo><mcptt-Params><session-type>${type}</session-type><mcptt-request-uri><mcpttURI>sip:ops@fleet.example</mcpttURI></mcptt-request-uri></mcptt-Params></mcpttinfo>`;
  const body = `--b\r\n${SDP}\r\n\r\n${client.sdp(sdp)}\r\n--b\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n${info}\r\n--b--\r\n`;
  const all = ["Content-Type: multipart/mixed;boundary=b", ...headers];
  const answer = client.ask("INVITE", { target: "mcptt", headers: all, body });
  client.send(client.text("ACK", { ...within(answer), cseq: answer.cseq }));
  return answer;
}

const requestsTo = (client) => client.received.splice(0).filter(({ status }) => status === 0);

function reply(client, request, status, content) {
  const { rig } = client;
  client.sip.send(
    encodeSip(responseTo(request, rig.serverAt, status, "mine", content)),
    rig.serverAt,
  );
  rig.advance(25);
}

test("PUBLISH is taken for settings and affiliation, and follows its entity tags", (t) => {
  const { ana } = scene();
  const publish = (event, headers, body) =>
    ana.ask("PUBLISH", { headers: [`Event: ${event}`, ...headers], body });
  const first = publish("poc-settings", ["Expires: 600"], "<poc-settings/>");
  t.deepEqual([first.status, valueIn(first, "expires")], [200, "600"]);
  const refresh = [`SIP-If-Match: ${valueIn(first, "sip-etag")}`];
  t.is(publish("poc-settings", refresh).status, 200);
  t.is(publish("poc-settings", refresh).status, 412);
  t.is(publish("poc-settings", []).status, 400);
  t.is(publish("weather", [], "rain").status, 489);
  t.deepEqual(
    [affiliate(ana, ["ops", "nowhere"]).status, affiliate(ana, ["nowhere"]).status],
    [200, 403],
  );
});

test("the answer is a focus's, with a session timer, and a session that is not refreshed ends", (t) => {
  const { rig, ana, ops } = scene();
  const timer = ["Supported: timer", "Require: timer", "Session-Expires: 90"];
  const answer = call(ana, "chat", timer);
  t.regex(valueIn(answer, "contact"), /;isfocus/);
  t.deepEqual(
    [valueIn(answer, "session-expires"), valueIn(answer, "require")],
    ["90;refresher=uac", "timer"],
  );
  rig.advance(45_000);
  t.like(ana.ask("UPDATE", { ...within(answer), headers: timer }), { status: 200, body: "" });
  rig.advance(45_000);
  const again = ana.invite("ops", {}, { ...within(answer), headers: [SDP, ...timer] });
  t.like(again, { status: 200, body: answer.body });
  rig.advance(59_000);
  t.deepEqual(ops.names, ["ana", "ben"]);
  rig.advance(2100);
  t.deepEqual([ops.names, requestsTo(ana)[0].method], [["ben"], "BYE"]);
});

test("an interval under 90 s is refused, and with none asked for it is 1,800 s", (t) => {
  const { ana } = scene();
  const refusal = call(ana, "chat", ["Supported: timer", "Session-Expires: 89"]);
  t.deepEqual([refusal.status, valueIn(refusal, "min-se")], [422, "90"]);
  t.is(valueIn(call(ana, "chat", ["Supported: timer"]), "session-expires"), "1800;refresher=uac");
  t.is(valueIn(call(ana, "chat"), "session-expires"), "1800;refresher=uas");
});

for (const [allow, method] of [
  ["INVITE, BYE", "INVITE"],
  ["INVITE, BYE, UPDATE", "UPDATE"],
]) {
  test(`the server refreshes by ${method} when asked to, until the client has lost the call`, (t) => {
    const { rig, ana, ops } = scene();
    const timer = "Session-Expires: 100;refresher=uas";
    call(ana, "chat", ["Supported: timer", timer, `Allow: ${allow}`]);
    for (const [status, names] of [
      [200, ["ana", "ben"]],
      [481, ["ben"]],
    ]) {
      requestsTo(ana);
      rig.advance(51_000);
      const [refresh] = requestsTo(ana);
      t.deepEqual(
        [refresh.method, valueIn(refresh, "session-expires")],
        [method, "100;refresher=uac"],
      );
      reply(ana, refresh, status, { headers: ["Session-Expires: 100;refresher=uac"] });
      t.deepEqual(ops.names, names);
    }
  });
}

test("a client on hold is sent no voice until it resumes, and may move its port", (t) => {
  const { rig, ana, ben } = scene();
  const answer = call(ana, "chat");
  const moved = [];
  rig.linkOf("ana").open(7100, (bytes) => moved.push(bytes.length));
  const offer = (method, body) => {
    const response = ana.ask(method, { ...within(answer), headers: [SDP], body });
    ben.call.sendVoice(voicePacket(ben.call.ssrc));
    rig.advance(30);
    const version = /o=- \d+ (\d+)/.exec(response.body)[1];
    return [sdpIn(response).direction, version, ana.media.splice(0).length, moved.length];
  };
  const going = (way) => ana.sdp({ audio: `RTP/AVP 0\r\na=${way}` });
  t.deepEqual(offer("INVITE", going("sendonly")), ["recvonly", "2", 0, 0]);
  t.deepEqual(offer("UPDATE", going("inactive")), ["inactive", "3", 0, 0]);
  t.deepEqual(offer("INVITE", going("sendrecv")), [undefined, "4", 1, 0]);
  t.deepEqual(offer("INVITE", ana.sdp({ address: "0.0.0.0" })), ["recvonly", "5", 0, 0]);
  t.deepEqual(offer("INVITE", ana.sdp().replace("7000", "7100")), [undefined, "6", 0, 1]);
});

test("each end's floor messages carry the mc_floor_ssrc of the other", (t) => {
  const { rig, ana, ops } = scene();
  t.is(sdpIn(call(ana, "chat")).floor.floorSsrc, undefined);
  const { floor } = sdpIn(call(ana, "chat", [], { fmtp: "mc_floor_ssrc=305419896" }));
  // From a port that the SDP does not name, only the SSRC can find the call.
  const elsewhere = rig.linkOf("ana").open(7100, (bytes) => ana.media.push(bytes.slice()));
  elsewhere.send(encodeFloor({ type: "request", ssrc: floor.floorSsrc }), floor);
  rig.advance(20);
  ops.partyOf("ana").sendFloor({ type: "idle", ssrc: 1 });
  rig.advance(20);
  t.deepEqual([ops.floors.length, ...ana.media[0].subarray(4, 8)], [1, 0x12, 0x34, 0x56, 0x78]);
});

test("a prearranged call needs an affiliation, invites the others, and ends after T4", (t) => {
  const { rig, ana, ben, ops } = scene("prearranged");
  const refusal = call(ana, "prearranged");
  t.deepEqual([refusal.status, ben.standby], [403, true]);
  t.regex(valueIn(refusal, "warning"), /"120 /);
  affiliate(ana, ["ops"]);
  t.is(call(ana, "prearranged").status, 200);
  t.deepEqual([ops.names, where(ben)], [["ana", "ben"], "group ops"]);
  rig.advance(20_000);
  ben.call.sendVoice(voicePacket(ben.call.ssrc));
  rig.advance(29_900);
  t.is(ops.names.length, 2);
  rig.advance(200);
  t.deepEqual([ops.names, ben.standby, requestsTo(ana)[0].method], [[], true, "BYE"]);
});

test("a member who affiliates late is invited, and one who then leaves is left alone", (t) => {
  const { rig, ana, ben, ops } = scene("prearranged");
  ben.talk();
  rig.advance(1000);
  t.deepEqual(requestsTo(ana), []);
  affiliate(ana, ["ops"]);
  const [invite] = requestsTo(ana);
  t.regex(invite.body, /mc_floor_ssrc=.*>prearranged<.*user-id.*sip:ben@.*group-id.*sip:ops@/s);
  t.is(valueIn(invite, "session-expires"), "1800");
  reply(ana, invite, 200, { headers: [SDP], body: ana.sdp() });
  t.deepEqual(ops.names, ["ana", "ben"]);
  t.is(ana.ask("BYE", { to: invite.from, callId: invite.callId }).status, 200);
  requestsTo(ana);
  rig.advance(5000);
  t.deepEqual([ops.names, requestsTo(ana)], [["ben"], []]);
});

test("an affiliation ends when it is withdrawn, or runs out", (t) => {
  for (const end of [
    (ana) => affiliate(ana, [], ["Expires: 0"]),
    (ana) => ana.rig.advance(11_000),
  ]) {
    const { rig, ana, ben } = scene("prearranged");
    affiliate(ana, ["ops"], ["Expires: 10"]);
    end(ana);
    ben.talk();
    rig.advance(1000);
    t.deepEqual([where(ben), requestsTo(ana)], ["group ops", []]);
  }
});

test("a client that takes a prearranged group for a chat stays in, and calls by talking", (t) => {
  const { rig, ana, ben, ops } = scene("prearranged");
  const { floor } = sdpIn(ana.join("ops"));
  rig.advance(40_000);
  t.deepEqual(ops.names, ["ana"]);
  ana.floor.send(encodeFloor({ type: "request", ssrc: 7 }), floor);
  rig.advance(50);
  t.is(where(ben), "group ops");
  rig.advance(31_000);
  t.deepEqual(ops.names, ["ana"]);
});

for (const [what, change] of [
  ["is no longer a member", (ops) => ops.members.splice(1, 1)],
  ["takes a chat for a prearranged group", (ops) => Object.assign(ops, { call: "chat" })],
]) {
  test(`a handset that ${what} does not go on waiting as if it could be invited`, (t) => {
    const { rig, ben } = scene("prearranged");
    change(rig.fleet.groups.get("ops"));
    rig.server.refresh();
    rig.advance(3200);
    t.is(where(ben), "refused");
  });
}
