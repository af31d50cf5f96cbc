import test from "ava";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

for (const secrets of [[], ["password"], SECRETS]) {
  test(`joins, and carries floor and voice both ways, with [${secrets}]`, (t) => {
    const rig = new CallRig(crew(secrets));
    const [ana, ben] = rig.joined("ana", "ben");
    const challenge = secrets.length > 0 ? ["REGISTER", "401"] : [];
    t.deepEqual(rig.flowOf("ana"), [...challenge, "REGISTER", "200", "INVITE", "200", "ACK"]);
    t.deepEqual(rig.groups.ops.names, ["ana", "ben"]);
    t.like(ana.call, {
      kind: "group",
      uri: "sip:ops@fleet.example",
      codec: "pcmu",
      hasFloor: true,
      priority: 10,
      roundTripMs: 20,
      repeatsGrant: true,
      encrypted: secrets.includes("key"),
    });

    const request = { type: "request", ssrc: ana.call.ssrc, priority: 7 };
    ana.call.sendFloor(request);
    ana.call.sendVoice(voicePacket(ana.call.ssrc));
    rig.groups.ops.partyOf("ben").sendFloor({ type: "idle", ssrc: 1 });
    rig.advance(50);
    t.deepEqual(rig.groups.ops.floors, [["ana", request]]);
    t.deepEqual(ben.seen.voices, [voicePacket(ana.call.ssrc)]);
    t.deepEqual(ben.seen.floors, [{ type: "idle", ssrc: ben.call.ssrc }]);
    t.deepEqual([ana.dropped, ben.dropped, rig.server.dropped], [0, 0, 0]);
  });
}

test("a quarter of packets lost: everyone has joined within 2 s", (t) => {
  for (let seed = 1; seed <= 50; seed++) {
    const rig = new CallRig(crew(SECRETS), { seed, network: { loss: 0.25 } });
    const handsets = rig.joined("ana", "ben", "cy", "dee");
    t.deepEqual(handsets.map(where), Array(4).fill("group ops"), `seed ${seed}`);
    t.deepEqual(rig.groups.ops.names, ["ana", "ben", "cy", "dee"], `seed ${seed}`);
  }
});

test("selecting another group leaves the first, and selecting none stays registered", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  ana.select(ana.seen.settings.groups[1]);
  rig.advance(100);
  t.deepEqual(
    [where(ana), rig.groups.ops.names, rig.groups.fire.names],
    ["group fire", ["ben"], ["ana"]],
  );
  ana.select(undefined);
  rig.advance(20_000);
  t.deepEqual([where(ana), rig.groups.fire.names], ["ready", []]);
  ben.dial("ana");
  rig.advance(100);
  t.is(where(ana), "private ben");
});

test("quick changes of group, with loss and reordering, end in the last one alone", (t) => {
  for (let seed = 1; seed <= 20; seed++) {
    const rig = new CallRig(crew(SECRETS), {
      seed,
      network: { loss: 0.2, jitterMs: 40, duplicate: 0.2 },
    });
    const [ana] = rig.joined("ana");
    for (let turn = 1; turn <= 7; turn++) {
      ana.select(ana.seen.settings.groups[turn % 2]);
      rig.advance(seed * 3);
    }
    rig.advance(8000);
    t.deepEqual(
      [where(ana), rig.groups.ops.names, rig.groups.fire.names],
      ["group fire", [], ["ana"]],
      `seed ${seed}`,
    );
  }
});

test("the last packets of the old group never reach the new call", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  const old = rig.groups.ops.partyOf("ana");
  ana.select(ana.seen.settings.groups[1]);
  rig.advance(100);
  old.sendVoice(voicePacket(5));
  old.sendFloor({ type: "taken", ssrc: 1 });
  rig.advance(50);
  t.deepEqual([ana.seen.voices, ana.seen.floors, ana.dropped], [[], [], 2]);
});

test("a call that has ended sends nothing", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  const { call } = ana;
  ana.select(undefined);
  const before = rig.packets.length;
  call.sendVoice(voicePacket(call.ssrc));
  call.sendFloor({ type: "request", ssrc: call.ssrc });
  t.is(rig.packets.length, before);
});

test("media from anyone but the server, and rubbish from the server, is counted and dropped", (t) => {
  const rig = new CallRig();
  const [ana] = rig.joined("ana");
  const { address } = rig.packets.find(({ from }) => from === "ana").source;
  const stranger = rig.portsOf("stranger").link.open(5062, () => {});
  for (const port of [5080, 5082, 5084]) stranger.send(voicePacket(9), { address, port });
  rig.groups.ops.partyOf("ana").sendVoice(Uint8Array.of(1, 2, 3));
  rig.advance(50);
  t.deepEqual([ana.seen.voices, ana.seen.floors, ana.dropped], [[], [], 4]);
});

const REFUSALS = {
  "a wrong password": { password: "guess" },
  "no password": { password: undefined },
  "no key where the server has one": { key: undefined },
};
for (const [what, change] of Object.entries(REFUSALS)) {
  test(`${what} shows as refused, and is tried less and less often`, (t) => {
    const rig = new CallRig(crew(SECRETS));
    const ana = rig.handset("ana", change);
    rig.advance(120_000);
    t.deepEqual(ana.seen.history.map(where), ["searching", "refused"]);
    t.deepEqual(rig.groups.ops.names, []);
    const tries = rig.flowOf("ana", 60_000).filter((it) => Number(it) > 400).length;
    t.true(tries >= 1 && tries <= 8, `${tries} tries`);
  });
}

test("a handset with a key never takes a call in the clear", (t) => {
  const rig = new CallRig();
  const ana = rig.handset("ana", { key: "11".repeat(16) });
  const [ben] = rig.joined("ben");
  ben.dial("ana");
  rig.advance(500);
  t.deepEqual([where(ana), ben.seen.failures], ["refused", ["refused"]]);
});

test("someone who is not a member is refused the group, and can still be called", (t) => {
  const rig = new CallRig();
  const [ana, ben] = rig.joined("ana", "ben");
  ben.select(ana.seen.settings.groups[1]);
  rig.advance(10_000);
  t.deepEqual([where(ben), rig.groups.fire.names], ["refused", []]);
  ana.dial("ben");
  rig.advance(100);
  t.is(where(ben), "private ana");
  ana.hangUp();
  ben.select(ben.seen.settings.groups[0]);
  rig.advance(100);
  t.is(where(ben), "group ops");
});

test("names in any script join and call", (t) => {
  const users = { Zoë: { password: "a" }, '李 "明"': { password: "b" } };
  const rig = new CallRig({ users, groups: { "Équipe <1>": { members: Object.keys(users) } } });
  const [zoe, li] = rig.joined(...Object.keys(users));
  t.is(rig.groups["Équipe <1>"].parties.size, 2);
  zoe.dial('李 "明"');
  rig.advance(100);
  t.is(li.call.uri, "sip:Zo%C3%AB@fleet.example");
});

test("a group and a user of the same name are kept apart", (t) => {
  const rig = new CallRig(crew([], { groups: { ben: { members: ["ana", "ben"] } } }));
  const [ana] = rig.joined("ana", "ben");
  t.is(where(ana), "group ben");
  ana.dial("ben");
  rig.advance(100);
  t.is(where(ana), "private ben");
});

test("the local ports follow the settings, and with no server none is used", (t) => {
  const rig = new CallRig();
  rig.handset("ana", { localPort: 7000 });
  const ben = rig.handset("ben", { server: undefined });
  rig.advance(1000);
  ben.dial("ana");
  const portsOf = (name) =>
    new Set(rig.packets.filter((it) => it.from === name).map((it) => it.source.port));
  t.deepEqual(portsOf("ana"), new Set([7000, 7004, 7002]));
  t.deepEqual(
    [portsOf("ben").size, where(ben), ben.seen.failures],
    [0, "searching", ["unreachable"]],
  );
});

test("every message fits one Ethernet frame", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana] = rig.joined("ana", "ben");
  ana.dial("ben");
  rig.advance(100);
  const sizes = rig.sip.map(({ packet }) => packet.bytes.length).sort((a, b) => b - a);
  t.true(sizes[0] <= 1472, `the longest is ${sizes[0]} bytes`);
});
