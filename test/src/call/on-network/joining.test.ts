import test from "ava";
import { CallRig, crew, SECRETS, voicePacket, where } from "../../../support/call-rig.js";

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
    t.deepEqual(ben.seen.floors, [{ type: "idle", ssrc: 1 }]);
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
