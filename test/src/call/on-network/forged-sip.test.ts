// Somebody sees all of a keyed fleet's SIP, and sends what they like from any address.
import test from "ava";
import { decodeSip, encodeSip, responseTo } from "../../../../src/wire/sip.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

/** Hands a node a message, as if from `source`. */
function deliver(rig, node, source, message) {
  rig.deliver(node, node === "server" ? 5060 : 5080, encodeSip(message), source);
}

/** Calls `forge` for each request that a node sends, ahead of the true response. */
function race(rig, node, forge) {
  rig.medium.observe({
    sent: (packet) => {
      const request = packet.from === node ? decodeSip(packet.bytes) : undefined;
      if (request?.status !== 0 || request.method === "ACK") return;
      rig.clock.alarm(() => forge(request, packet)).set(rig.clock.nowMs());
    },
  });
}

const sealIn = ({ headers }) => headers.filter((line) => line.startsWith("Keyup-Seal"));
const answerTo = (rig, node) =>
  rig.sip.findLast((it) => it.status === 200 && it.method === "INVITE" && it.packet.to === node);

test("a BYE ends no call at either end, with no seal or with another message's", (t) => {
  for (const secrets of [SECRETS, ["key"]]) {
    const rig = new CallRig(crew(secrets));
    const [ana] = rig.joined("ana");
    const { call } = ana;
    const answer = answerTo(rig, "ana");
    for (const headers of [[], sealIn(answer), [`Keyup-Seal: ${"0".repeat(16)}`]]) {
      const bye = {
        ...answer,
        status: 0,
        method: "BYE",
        uri: "sip:x@y",
        cseq: 9,
        headers,
        body: "",
      };
      deliver(rig, "server", answer.packet.destination, bye);
      for (const port of [5060, 40000]) {
        deliver(
          rig,
          "ana",
          { ...rig.serverAt, port },
          { ...bye, from: answer.to, to: answer.from },
        );
      }
      rig.advance(1000);
    }
    t.deepEqual(
      [ana.call === call, rig.groups.ops.names, ana.drops.unauthentic],
      [true, ["ana"], 6],
    );
  }
});

for (const status of [200, 401, 403, 407, 408, 481, 503]) {
  test(`a ${status} to every probe and REGISTER ends no call`, (t) => {
    const rig = new CallRig(crew(SECRETS));
    const [ana] = rig.joined("ana");
    const headers = ["WWW-Authenticate", "Proxy-Authenticate"].map(
      (it) => `${it}: Digest nonce="1"`,
    );
    race(rig, "ana", (request, { source }) =>
      deliver(rig, "ana", rig.serverAt, responseTo(request, source, status, "x", { headers })),
    );
    rig.advance(330_000);
    t.deepEqual(ana.seen.history.map(where), ["searching", "group ops"]);
  });
}

test("an answer that is slipped in ahead of the server's first does not turn the seals off", (t) => {
  const rig = new CallRig(crew(SECRETS));
  race(rig, "ana", (request, { source }) => {
    if (request.method !== "REGISTER" || !request.headers.some((it) => it.startsWith("Auth")))
      return;
    const headers = ["Supported: keyup"];
    deliver(rig, "ana", rig.serverAt, responseTo(request, source, 200, "x", { headers }));
  });
  const [ana] = rig.joined("ana");
  const answer = answerTo(rig, "ana");
  const bye = { status: 0, method: "BYE", uri: "sip:x@y", headers: [], body: "" };
  deliver(rig, "ana", rig.serverAt, { ...answer, ...bye, from: answer.to, to: answer.from });
  t.deepEqual(ana.seen.history.map(where), ["searching", "group ops"]);
});

test("the server's own sealed word on a dialog that is nearly the same ends no call", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana] = rig.joined("ana");
  let passedOn = 0;
  race(rig, "ana", (probe) => {
    deliver(rig, "server", { address: "10.0.0.99", port: 1 }, { ...probe, to: `${probe.to}x` });
    const refusal = rig.sip.at(-1);
    if (refusal.status === 481 && sealIn(refusal).length === 1) passedOn++;
    deliver(rig, "ana", rig.serverAt, refusal);
  });
  rig.advance(20_000);
  t.true(passedOn >= 3);
  t.deepEqual(ana.seen.history.map(where), ["searching", "group ops"]);
});

test("a refusal in the callee's name or the server's stops no private call", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  for (const node of ["ana", "server"]) {
    race(rig, node, (request, { source, destination }) =>
      deliver(rig, node, destination, responseTo(request, source, 486, "x")),
    );
  }
  ana.dial("ben");
  rig.advance(200);
  t.deepEqual([where(ana), where(ben)], ["private ben", "private ana"]);
});

test("forged and recorded INVITEs do not keep a handset busy, even after the server's restart", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  const callAna = () => {
    ben.dial("ana");
    rig.advance(100);
    t.is(where(ana), "private ben");
    ben.hangUp();
    rig.advance(500);
  };
  for (let call = 0; call < 12; call++) callAna();
  const recorded = rig.sip.filter(
    (it) => !it.status && it.method === "INVITE" && it.packet.to === "ana",
  );
  rig.startServer();
  rig.advance(40_000);
  for (const invite of recorded) {
    const later = invite.headers.map((line) => line.replace(/^(Keyup-Serial: )/, "$19"));
    for (const changes of [{}, { callId: `x${invite.callId}` }, { headers: later }]) {
      deliver(rig, "ana", rig.serverAt, { ...invite, ...changes });
    }
  }
  t.is(ana.drops.unauthentic, 36);
  callAna();
});

test("without keys, what is late from one private call is no part of the next", (t) => {
  const rig = new CallRig(crew([], { privateCalls: { duplex: "full" } }));
  for (const fullDuplex of [false, true]) {
    const [ana, ben, cy] = ["ana", "ben", "cy"].map((name) => rig.handset(name, { fullDuplex }));
    rig.advance(1000);
    ana.dial("ben");
    rig.advance(200);
    const before = rig.packets.length;
    ana.call.sendVoice(voicePacket(ana.call.ssrc));
    rig.privateCalls.at(-1).partyOf("ben").sendFloor({ type: "granted", ssrc: 1 });
    rig.advance(20);
    const late = rig.packets.slice(before).filter(({ to }) => to === "ben");
    ana.hangUp();
    rig.advance(200);
    cy.dial("ben");
    rig.advance(200);
    t.deepEqual(
      [late.length, ben.call.voiceAt.port],
      [fullDuplex ? 1 : 2, late.at(-1).source.port],
    );
    ben.seen.voices.length = ben.seen.floors.length = 0;
    for (const { destination, bytes, source } of late)
      rig.deliver("ben", destination.port, bytes, source);
    cy.call.sendVoice(voicePacket(cy.call.ssrc));
    rig.advance(20);
    t.deepEqual([ben.seen.voices, ben.seen.floors], [[voicePacket(cy.call.ssrc)], []]);
  }
});
