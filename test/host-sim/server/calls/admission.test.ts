import test from "ava";
import { GUESSES_AT_ONCE } from "../../../../host-sim/server/calls/guesses.js";
import { UsedNonces } from "../../../../host-sim/server/calls/used-nonces.js";
import { header } from "../../../../src/wire/sip-headers.js";
import { encodeInvitation, sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { SipClient, within } from "../../../support/sip-client.js";

// Stated here, so that a change to the code's own number fails the test.
const NONCE_LIFE_MS = 3_600_000;
const USER_REQUESTS_PER_SECOND = 25;
const EXCESS_BYTES_PER_SECOND = 4000;
const STRANGER_REQUESTS_PER_SECOND = 50;

function guarded() {
  const rig = new CallRig(crew(["password"]));
  return { rig, ana: new SipClient(rig, "ana", "ana") };
}

test("REGISTER, INVITE and BYE each need the password", (t) => {
  const { rig, ana } = guarded();
  t.is(ana.send(ana.text("REGISTER")).status, 401);
  t.is(ana.send(ana.text("INVITE", { target: "ops" })).status, 401);
  t.deepEqual(rig.log, []);
  const answer = ana.join("ops");
  t.is(ana.send(ana.text("BYE", within(answer))).status, 401);
  t.deepEqual(rig.groups.ops.names, ["ana"]);
  t.is(ana.ask("BYE", within(answer)).status, 200);
  t.deepEqual(rig.groups.ops.names, []);
});

test("a stranger's name, a wrong password and a user without one all look the same", (t) => {
  const rig = new CallRig(crew(["password"]));
  delete rig.fleet.users.get("cy").password;
  for (const [user, password] of [
    ["zed", "x"],
    ["ana", "x"],
    ["cy", ""],
    ["cy", "undefined"],
  ]) {
    const client = new SipClient(rig, user, user, { password });
    client.ask("REGISTER");
    t.deepEqual(
      client.received.map(({ status }) => status),
      [401, 403],
    );
  }
});

test("an LMR radio never registers, even in a fleet without passwords", (t) => {
  const rig = new CallRig({
    users: { ana: {}, lee: { radio: "lmr" } },
    groups: { ops: { members: ["ana", "lee"] } },
  });
  t.is(new SipClient(rig, "lee", "lee").ask("REGISTER").status, 403);
});

test("one user cannot act as another", (t) => {
  const { rig, ana } = guarded();
  const answer = ana.join("ops");
  const ben = new SipClient(rig, "ben", "ben");
  t.is(ben.ask("REGISTER", { target: "ana" }).status, 403);
  t.is(ben.ask("BYE", within(answer)).status, 481);
  ben.user = "ana";
  t.is(ben.ask("REGISTER", { username: "ben" }).status, 403);
  t.is(ben.ask("BYE", { ...within(answer), username: "ben" }).status, 403);
  t.is(ben.ask("OPTIONS", { ...within(answer), username: "ben" }).status, 403);
  t.deepEqual(rig.groups.ops.names, ["ana"]);
});

test("a repeat gets the same answer, but a signature never counts twice", (t) => {
  const { rig, ana } = guarded();
  const first = ana.ask("REGISTER");
  const signed = ana.lastSigned;
  t.deepEqual(ana.send(signed), first);
  t.is(ana.send(signed.replace("z9hG4bK", "z9hG4bKagain")).status, 401);
  t.is(new SipClient(rig, "elsewhere", "ana").send(signed).status, 401);
  rig.advance(40_000);
  t.is(ana.send(signed).status, 401);
  rig.startServer();
  t.is(ana.send(signed).status, 401);
});

test("a digest without qop is good for one request", (t) => {
  const { ana } = guarded();
  t.is(ana.ask("REGISTER", { qop: false }).status, 200);
  t.is(ana.send(ana.lastSigned.replace("z9hG4bK", "z9hG4bKagain")).status, 401);
  t.is(ana.invite("ops", {}, { qop: false }).status, 200);
});

test("a digest is for its request's URI, whatever a proxy has made of that", (t) => {
  const { ana } = guarded();
  ana.ask("REGISTER");
  for (const [signed, to, status] of [
    ["ops@fleet.example", "ops", 200],
    ["ops@10.0.0.1:5060", "ops", 200],
    ["10.0.0.1:5060", "ops", 200],
    ["alias@fleet.example", "alias", 200],
    ["alias@fleet.example", "ops", 400],
    ["fire@fleet.example", "ops", 400],
    ["fire@fleet.example", "fire", 400],
    ["ben@fleet.example", "ben", 400],
  ]) {
    const options = { signedUri: `sip:${signed}`, to: `<sip:${to}@fleet.example>` };
    t.is(ana.invite("ops", {}, options).status, status, `${signed} to ${to}`);
  }
  t.is(ana.ask("REGISTER", { signedUri: "sip:ben@fleet.example" }).status, 400);
});

test("a digest for one group cannot join another by a changed body", (t) => {
  const { rig, ana } = guarded();
  ana.ask("REGISTER");
  const offer = sdpIn({ headers: ["Content-Type: application/sdp"], body: ana.sdp() });
  const content = encodeInvitation(
    { sessionType: "chat", target: "sip:fire@fleet.example" },
    offer,
  );
  t.is(ana.invite("ops", {}, { ...content, signedUri: "sip:ops@fleet.example" }).status, 400);
  t.is(rig.log.at(-1).reason, "ana's digest is for another URI");
});

test("a nonce serves many requests until it is stale", (t) => {
  const { rig, ana } = guarded();
  const challenge = ana.send(ana.text("REGISTER"));
  const register = (nc) =>
    ana.send(ana.text("REGISTER", { headers: [ana.credentials(challenge, "REGISTER", { nc })] }));
  t.deepEqual(
    ["00000002", "00000001", "00000002", "zz"].map((nc) => register(nc).status),
    [200, 200, 401, 401],
  );
  rig.advance(NONCE_LIFE_MS);
  t.regex(header(register("00000003").headers, "www-authenticate"), /stale=true/);
});

test("what has been forgotten of nonces and counts stays refused", (t) => {
  const used = new UsedNonces();
  for (let round = 0; round < 2; round++) {
    for (let stamp = 1; stamp <= 10; stamp++) {
      for (let count = 1; count <= 40; count++) t.is(used.take(stamp, count), round === 0);
    }
  }
});

test("guessing is cut off, and locks out nobody elsewhere", (t) => {
  const { rig, ana } = guarded();
  const guesser = new SipClient(rig, "guesser", "ana", { password: "wrong" });
  for (let guess = 0; guess < GUESSES_AT_ONCE; guess++) guesser.ask("REGISTER");
  guesser.password = ana.password;
  t.is(guesser.ask("REGISTER").status, 403);
  t.is(ana.ask("REGISTER").status, 200);
  guesser.user = "ben";
  guesser.password = rig.fleet.users.get("ben").password;
  t.is(guesser.ask("REGISTER").status, 200);
});

test("a flood draws few answers and no more bytes than it brings, and handsets still join", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const flooder = new SipClient(rig, "flooder", "ana");
  const terse = Buffer.from(
    "REGISTER x SIP/2.0\r\nv:x\r\nf:x\r\nt:x\r\ni:x\r\nCSeq:1 REGISTER\r\n\r\n",
  );
  const sockets = Array.from({ length: 100 }, (_, at) =>
    rig.linkOf("flooder").open(9000 + at, () => {}),
  );
  const ana = rig.handset("ana");
  for (let ms = 0; ms < 1000; ms += 10) {
    for (const socket of sockets) socket.send(terse, rig.serverAt);
    for (let copy = 0; copy < 10; copy++)
      flooder.sip.send(
        Buffer.from(flooder.text("REGISTER", { headers: [`X: ${"x".repeat(200)}`] })),
        rig.serverAt,
      );
    rig.advance(10);
    if (ms === 100) t.is(where(ana), "group ops");
  }
  const replies = rig.packets.filter(
    ({ to, destination }) => to === "flooder" && destination.port >= 9000,
  );
  const excess = replies.reduce((sum, { bytes }) => sum + bytes.length - terse.length, 0);
  t.true(excess <= 2 * EXCESS_BYTES_PER_SECOND, `${excess} bytes`);
  t.true(flooder.received.length <= 2 * STRANGER_REQUESTS_PER_SECOND);
});

test("nothing that a handset sends unsigned is shorter than its answer", (t) => {
  const rig = new CallRig(crew(SECRETS));
  rig.joined("ana");
  rig.advance(2000);
  rig.startServer();
  rig.advance(4000);
  const { sip } = rig;
  const stateless = sip.filter(
    ({ status, method }) => status === 401 || (status && method === "OPTIONS"),
  );
  t.deepEqual(
    stateless.map(({ status }) => status),
    [401, 200, 481, 401],
  );
  for (const reply of stateless) {
    const request = sip.find(({ callId, cseq }) => callId === reply.callId && cseq === reply.cseq);
    t.true(reply.packet.bytes.length <= request.packet.bytes.length, `${reply.status}`);
  }
});

test("refusals are logged with their cause, at a limited rate", (t) => {
  const rig = new CallRig();
  const zed = new SipClient(rig, "zed", "zed");
  for (let count = 0; count < 200; count++) zed.ask("REGISTER");
  t.deepEqual(rig.log[0], { type: "refused", from: `${zed.address}:5060`, reason: "no such user" });
  t.true(rig.log.length <= 30);
});

test("a registration is capped, can be removed, and expires", (t) => {
  const { rig, ana } = guarded();
  const contactAfter = (...headers) => header(ana.ask("REGISTER", { headers }).headers, "contact");
  t.is(contactAfter("Expires: 999999"), `<sip:ana@${ana.address}:5060>;expires=3600`);
  t.is(contactAfter("Expires: 0"), undefined);
  t.is(ana.invite("ops").status, 480);
  t.regex(contactAfter("Expires: 5"), /expires=5$/);
  rig.advance(6000);
  t.deepEqual(
    rig.log.map(({ type }) => type),
    ["registered", "unregistered", "refused", "registered", "unregistered"],
  );
});

test("a user who floods is slowed, and no other", (t) => {
  const rig = new CallRig();
  const ana = new SipClient(rig, "ana", "ana");
  ana.ask("REGISTER");
  for (let count = 0; count < 500; count++)
    ana.sip.send(Buffer.from(ana.text("REGISTER")), rig.serverAt);
  const ben = rig.handset("ben");
  rig.advance(100);
  t.true(
    ana.received.filter(({ status }) => status === 200).length <= 2 * USER_REQUESTS_PER_SECOND + 1,
  );
  t.deepEqual([ana.received.at(-1).status, where(ben)], [503, "group ops"]);
  rig.advance(1000);
  t.is(ana.ask("REGISTER").status, 200);
});
