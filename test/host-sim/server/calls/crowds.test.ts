// More than the server should be sent: SIP from everywhere, and two handsets under one name.
import test from "ava";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { voicePacket } from "../../../support/voice-packet.js";

const REQUEST = Buffer.from(
  `OPTIONS sip:x SIP/2.0\r\nv:SIP/2.0/UDP x\r\nf:<sip:x@y>\r\nt:<sip:x@y>\r\ni:x\r\nCSeq:1 OPTIONS\r\nX: ${"x".repeat(200)}\r\n\r\n`,
);

/** Sends `perSecond` requests a second, each from `sourceOf(count)`. Gives how many were read. */
function flood(rig, seconds, perSecond, sourceOf) {
  const droppedBefore = rig.server.dropped;
  let count = 0;
  for (let ms = 0; ms < 1000 * seconds; ms += 10) {
    for (let at = 0; at < perSecond / 100; at++)
      rig.deliver("server", 5060, REQUEST, sourceOf(count++));
    rig.advance(10);
  }
  return count - (rig.server.dropped - droppedBefore);
}

test("of a flood from many addresses 1,000 a second are read, and calls are kept and made", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  const anywhere = (count) => ({
    address: `10.9.${(count >> 8) & 255}.${count & 255}`,
    port: 5060,
  });
  const read = flood(rig, 3, 20_000, anywhere);
  t.true(read > 3000 && read < 4100, `${read}`);
  ana.dial("ben");
  flood(rig, 0.1, 20_000, anywhere);
  t.deepEqual(ben.seen.history.map(where), ["searching", "group ops", "private ana"]);
});

test("a flood in a handset's own name is limited too, and its call outlasts it", (t) => {
  const rig = new CallRig(crew(SECRETS));
  const [ana, ben] = rig.joined("ana", "ben");
  const read = flood(rig, 25, 2000, () => ({ address: rig.linkOf("ana").address(), port: 5080 }));
  t.true(read < 25 * 220, `${read}`);
  ana.call.sendVoice(voicePacket(ana.call.ssrc));
  rig.advance(20);
  t.deepEqual(
    [ana.seen.history.map(where), ben.seen.voices.length],
    [["searching", "group ops"], 1],
  );
});

for (const [secrets, afterMs] of [
  [[], 0],
  [SECRETS, 0],
  [SECRETS, 5000],
]) {
  test(`of two handsets under one name, ${afterMs} ms apart with [${secrets}], one stays`, (t) => {
    const rig = new CallRig(crew(secrets));
    const first = rig.handset("ana");
    rig.advance(afterMs);
    const second = rig.handset("ana", { node: "twin" });
    rig.advance(2000);
    const [stays, other, node] = first.call ? [first, second, "ana"] : [second, first, "twin"];
    const { call } = stays;
    rig.advance(60_000);
    t.deepEqual(
      [where(other), stays.call === call, rig.groups.ops.names],
      ["name-in-use", true, ["ana"]],
    );
    t.is(rig.log.filter(({ type }) => type === "registered").length, 2);
    t.deepEqual(
      rig.log.flatMap(({ reason }) => reason ?? []),
      [
        `two handsets are set up as ana, and the one at ${rig.linkOf(node).address()}:5080 stays in service`,
      ],
    );
    rig.stop(node);
    rig.advance(14_000);
    t.is(where(other), "group ops");
  });
}
