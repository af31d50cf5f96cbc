import test from "ava";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

function inCall(more = {}, options = {}) {
  const rig = new CallRig(crew(SECRETS, more), options);
  const [ana, ben, cy, dee] = rig.joined("ana", "ben", "cy", "dee");
  ana.dial("ben");
  rig.advance(2000);
  return { rig, ana, ben, cy, dee, conference: rig.privateCalls[0] };
}

for (const who of ["ana", "ben"]) {
  test(`both leave the group for the call, and go back when ${who} hangs up`, (t) => {
    const { rig, conference, ...handsets } = inCall();
    const { ana, ben } = handsets;
    t.deepEqual([ana, ben].map(where), ["private ben", "private ana"]);
    t.deepEqual(
      [rig.groups.ops.names, conference.names],
      [
        ["cy", "dee"],
        ["ana", "ben"],
      ],
    );
    ben.call.sendVoice(voicePacket(ben.call.ssrc));
    rig.advance(50);
    t.deepEqual(ana.seen.voices, [voicePacket(ben.call.ssrc)]);
    handsets[who].hangUp();
    rig.advance(100);
    t.deepEqual([ana, ben].map(where), ["group ops", "group ops"]);
    t.deepEqual([rig.groups.ops.names.length, conference.names, conference.closed], [4, [], true]);
  });
}

test("a quarter of packets lost: the call is up within 2 s, and both get back", (t) => {
  for (let seed = 1; seed <= 30; seed++) {
    const { rig, ana, ben } = inCall({}, { seed, network: { loss: 0.25 } });
    t.deepEqual([ana, ben].map(where), ["private ben", "private ana"], `seed ${seed}`);
    ben.hangUp();
    rig.advance(2000);
    t.deepEqual(rig.groups.ops.names, ["ana", "ben", "cy", "dee"], `seed ${seed}`);
  }
});

const FAILURES = {
  "in another private call": ["busy", 100, ({ cy }) => cy.dial("ben")],
  "pressing to talk": [
    "busy",
    100,
    ({ cy, dee }) => Object.assign(dee.seen, { busy: true }) && cy.dial("dee"),
  ],
  "not in the fleet": ["unknown", 100, ({ cy }) => cy.dial("zed")],
  "a group": ["unknown", 100, ({ cy }) => cy.dial("ops")],
  "the caller": ["refused", 100, ({ cy }) => cy.dial("cy")],
  "out of range": ["unreachable", 3100, ({ rig, cy }) => rig.medium.cut(["dee"]) ?? cy.dial("dee")],
};
for (const [what, [failure, withinMs, dial]] of Object.entries(FAILURES)) {
  test(`a callee who is ${what} is "${failure}", and the caller never leaves the group`, (t) => {
    const scene = inCall();
    const { call } = scene.cy;
    dial(scene);
    scene.rig.advance(withinMs);
    t.deepEqual([scene.cy.seen.failures, scene.cy.calling], [[failure], undefined]);
    t.is(scene.cy.call, call);
    t.is(where(scene.ben), "private ana");
  });
}

test("a callee who is switched off is unreachable at once, and so is anyone with no server", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  ana.dial("ben");
  rig.advance(20);
  t.deepEqual(ana.seen.failures, ["unreachable"]);
  rig.stop("server");
  ana.dial("ben");
  t.is(ana.calling, "sip:ben@fleet.example");
  rig.advance(6000);
  t.deepEqual(ana.seen.failures, ["unreachable", "unreachable"]);
});

test("dialling while the link is down fails, and leaves the call that is up", (t) => {
  const { rig, ana, ben } = inCall();
  rig.medium.roam("ana", 500);
  ana.dial("cy");
  t.deepEqual([ana.seen.failures, ana.hasPrivateCall], [["unreachable"], true]);
  t.is(where(ben), "private ana");
});

test("hanging up at any moment of the set-up leaves both in the group", (t) => {
  for (const loss of [0, 0.25]) {
    for (let afterMs = 0; afterMs <= 60; afterMs += 5) {
      const rig = new CallRig(crew(SECRETS), { seed: afterMs, network: { loss } });
      const [ana, ben] = rig.joined("ana", "ben");
      ana.dial("ben");
      rig.advance(afterMs);
      ana.hangUp();
      rig.advance(4000);
      t.deepEqual([where(ana), where(ben), ana.seen.failures], ["group ops", "group ops", []]);
      t.deepEqual(rig.groups.ops.names, ["ana", "ben"]);
      t.true(rig.privateCalls.every(({ closed }) => closed));
    }
  }
});

test("a call that is still ringing is ended by CANCEL", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana] = rig.joined("ana", "ben");
  rig.medium.cut(["ben"]);
  ana.dial("ben");
  rig.advance(200);
  ana.hangUp();
  rig.advance(100);
  t.deepEqual(
    rig.flowOf("ana", 2000).filter((it) => it !== "INVITE"),
    ["100", "CANCEL", "200", "487", "ACK"],
  );
});

test("two who dial each other at once get one call", (t) => {
  for (const apartMs of [0, 5, 15, 25]) {
    const rig = new CallRig(crew(SECRETS));
    const [ana, ben] = rig.joined("ana", "ben");
    ana.dial("ben");
    rig.advance(apartMs);
    ben.dial("ana");
    rig.advance(5000);
    t.deepEqual(
      [where(ana), where(ben), rig.privateCalls.length],
      ["private ben", "private ana", 1],
    );
    t.deepEqual([ana.seen.failures, ben.seen.failures], [[], []], `${apartMs} ms apart`);
  }
});

test("dialling from one call into another frees the first callee", (t) => {
  const { rig, ana, ben, cy } = inCall();
  ana.dial("cy");
  rig.advance(200);
  t.deepEqual([ana, ben, cy].map(where), ["private cy", "group ops", "private ana"]);
});

test("a group selected during a call is joined after it", (t) => {
  const { rig, ana } = inCall();
  ana.select(ana.seen.settings.groups[1]);
  rig.advance(100);
  t.is(where(ana), "private ben");
  ana.hangUp();
  rig.advance(100);
  t.is(where(ana), "group fire");
});

const ENDINGS = {
  "the other party vanishes": [14_000, ({ rig }) => rig.medium.cut(["ben"])],
  "the other party restarts": [200, ({ rig }) => rig.handset("ben")],
  "the server restarts": [3200, ({ rig }) => rig.startServer()],
  "nobody talks": [100, ({ conference }) => conference.events.inactive()],
};
for (const [what, [withinMs, happen]] of Object.entries(ENDINGS)) {
  test(`back to the group when ${what}`, (t) => {
    const scene = inCall();
    happen(scene);
    scene.rig.advance(withinMs);
    t.is(where(scene.ana), "group ops");
  });
}

test("there is no floor only if the fleet asks and both boards can", (t) => {
  for (const duplex of ["half", "full"]) {
    for (const boards of [
      [false, false],
      [true, false],
      [false, true],
      [true, true],
    ]) {
      const rig = new CallRig(crew(SECRETS, { privateCalls: { duplex } }));
      // The server holds to the fleet, whatever a handset's own settings ask for.
      const [ana, ben] = ["ana", "ben"].map((name, at) =>
        rig.handset(name, { fullDuplex: boards[at], privateDuplex: "full" }),
      );
      rig.advance(500);
      t.true(ana.call.hasFloor);
      ana.dial("ben");
      rig.advance(100);
      ana.call.sendVoice(voicePacket(ana.call.ssrc));
      rig.advance(50);
      const full = duplex === "full" && boards[0] && boards[1];
      t.deepEqual(
        [ana.call.hasFloor, ben.call.hasFloor, rig.privateCalls[0].duplex, ben.seen.voices.length],
        [!full, !full, full ? "full" : "half", 1],
      );
    }
  }
});

const LISTENING = { privateCalls: { override: "dual", overriddenAudioTo: ["peer", "dee", "ben"] } };

test("a discreet listener is called in for the override alone, and the parties are sent nothing", (t) => {
  const { rig, dee, conference } = inCall(LISTENING);
  t.is(where(dee), "group ops");
  const fromMs = rig.clock.nowMs();
  conference.events.overridden(true);
  rig.advance(100);
  t.deepEqual([where(dee), conference.names], ["monitor ana", ["ana", "ben", "dee"]]);
  conference.events.overridden(false);
  rig.advance(100);
  t.deepEqual([where(dee), conference.names], ["group ops", ["ana", "ben"]]);
  t.deepEqual([rig.flowOf("ana", fromMs), rig.flowOf("ben", fromMs)], [[], []]);
});

test("a listener who is busy is called in once free, and one who hangs up is left alone", (t) => {
  const { rig, dee, conference } = inCall(LISTENING);
  dee.seen.busy = true;
  conference.events.overridden(true);
  rig.advance(1000);
  t.is(where(dee), "group ops");
  dee.seen.busy = false;
  rig.advance(600);
  t.is(where(dee), "monitor ana");
  dee.hangUp();
  rig.advance(2000);
  t.is(where(dee), "group ops");
});

test("a listener goes back after an override of any length, or when the call ends", (t) => {
  for (const lengthMs of [0, 5, 15, 25, 100]) {
    const { rig, ana, dee, conference } = inCall(LISTENING);
    conference.events.overridden(true);
    rig.advance(lengthMs);
    if (lengthMs === 100) ana.hangUp();
    else conference.events.overridden(false);
    rig.advance(200);
    t.is(where(dee), "group ops", `${lengthMs} ms`);
    t.true(rig.groups.ops.names.includes("dee"));
  }
});

test("listening does not make a user busy, which would give it away", (t) => {
  const { rig, cy, dee, conference } = inCall(LISTENING);
  conference.events.overridden(true);
  rig.advance(100);
  cy.dial("dee");
  rig.advance(1000);
  t.deepEqual([where(dee), conference.names], ["private cy", ["ana", "ben"]]);
});

for (const group of ["ops", "no group"]) {
  test(`in ${group}, a server that restarts while the callee is rung leaves nobody dialling`, (t) => {
    const rig = new CallRig(crew(SECRETS));
    const [ana] = rig.joined("ana", "ben");
    if (group !== "ops") ana.select(undefined);
    rig.medium.cut(["ben"]);
    ana.dial("ben");
    rig.advance(100);
    rig.startServer();
    rig.advance(1100);
    t.deepEqual([ana.calling, ana.seen.failures], [undefined, ["unreachable"]]);
    rig.advance(2100);
    t.is(where(ana), group === "ops" ? "group ops" : "ready");
  });
}

test("a group that is joined as a private call comes in never shares its ports", (t) => {
  for (let afterMs = 0; afterMs <= 20; afterMs += 5) {
    const rig = new CallRig();
    const [ana, ben] = rig.joined("ana", "ben");
    ben.dial("ana");
    rig.advance(afterMs);
    ana.select(ana.seen.settings.groups[1]);
    rig.advance(200);
    const ports = rig.sip
      .filter(({ packet, body }) => packet.atMs >= 2000 && packet.to === "ana" && body)
      .map((message) => sdpIn(message).voice.port);
    t.deepEqual([where(ana), new Set(ports).size], ["private ben", 2], `${afterMs} ms`);
  }
});
