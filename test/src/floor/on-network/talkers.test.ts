// Whom a listener takes for the talker.
import test from "ava";
import { BEN, CY, DUAL, EVENTS, OTHER_MAKE, rig, SERVER, taken } from "./rig.js";

function listener(options) {
  const it = rig(options);
  it.floor.open();
  return it;
}

test("another make's voice is the talker's, under any SSRC, until the named one is heard", (t) => {
  const it = listener(OTHER_MAKE);
  const after = (ssrc) => {
    it.wait(20);
    it.floor.voice(ssrc, it.nowMs);
    return `${it.floor.talker.ssrc} ${it.floor.talker.uri}`;
  };
  it.receive(taken(BEN, 1));
  t.deepEqual([77, 88, BEN, 77].map(after), ["77 sip:3@x", "77 sip:3@x", "3 sip:3@x", "3 sip:3@x"]);
  // The last talker's straggler does not keep the next one's first word out.
  it.receive({ type: "taken", grantedParty: "sip:cy@x" });
  t.deepEqual([BEN, CY, BEN].map(after), ["3 sip:cy@x", "4 sip:cy@x", "4 sip:cy@x"]);
  it.wait(100);
  t.is(after(99), "99 undefined");
});

test("another make's stragglers show their talker for 250 ms, and not for T103", (t) => {
  const it = listener(OTHER_MAKE);
  it.receive(taken(BEN, 1));
  it.receive({ type: "idle", sequence: 2 });
  EVENTS.RTP(it);
  t.is(it.floor.talker.uri, "sip:3@x");
  it.wait(250);
  t.is(it.floor.talker, undefined);
});

test("two talkers are told apart by name when Floor Taken gives no SSRC", (t) => {
  const it = listener(OTHER_MAKE);
  it.receive({ type: "taken", grantedParty: "sip:ben@x" });
  EVENTS.RTP(it);
  it.receive({ type: "taken", grantedParty: "sip:cy@x", indicator: DUAL });
  it.floor.voice(CY, it.nowMs);
  t.like(it.floor, { talker: { ssrc: BEN }, overriding: { ssrc: CY, uri: "sip:cy@x" } });
});

test("old news of a talker is ignored, across the wrap of the sequence number", (t) => {
  const it = listener();
  it.receive(taken(BEN, 0));
  it.receive({ type: "idle", sequence: 0xffff });
  t.is(it.floor.talker.ssrc, BEN);
});

test("the display follows a server whose sequence numbers start over", (t) => {
  const it = listener();
  it.receive(taken(BEN, 500));
  it.receive(taken(CY, 1, { ssrc: SERVER + 100 }));
  t.is(it.floor.talker.ssrc, CY);
  it.receive(taken(CY, 500));
  it.wait(1000);
  it.receive(taken(BEN, 1));
  t.is(it.floor.talker.ssrc, BEN);
});

test("voice stands in for a lost Floor Taken, and T103 for a lost Floor Idle", (t) => {
  const it = listener();
  // At first it could be left over from the last call.
  EVENTS.RTP(it);
  t.is(it.floor.talker, undefined);
  it.wait(1000);
  EVENTS.RTP(it);
  t.like(it.floor.talker, { ssrc: BEN, uri: undefined });
  it.wait(3999);
  EVENTS.RTP(it);
  it.wait(3999);
  t.truthy(it.floor.talker);
  it.wait(1);
  t.is(it.floor.talker, undefined);
});

test("neither a second sender nor a straggler becomes the talker", (t) => {
  const it = listener();
  it.receive(taken(CY, 1));
  EVENTS.RTP(it);
  t.is(it.floor.talker.ssrc, CY);
  it.receive({ type: "idle", sequence: 2 });
  it.floor.voice(CY, it.nowMs);
  t.is(it.floor.talker, undefined);
});

test("a Floor Taken without an SSRC is matched to the voice that follows", (t) => {
  const it = listener();
  it.receive({ type: "taken", grantedParty: "sip:ben@x" });
  EVENTS.RTP(it);
  t.like(it.floor.talker, { ssrc: BEN, uri: "sip:ben@x" });
});

test("the overriding talker becomes the ordinary one, and old news does not undo it", (t) => {
  const it = listener();
  it.receive(taken(CY, 1));
  it.receive(taken(BEN, 2, { indicator: DUAL }));
  it.receive(taken(BEN, 3));
  it.receive(taken(BEN, 2, { indicator: DUAL }));
  t.like(it.floor, { talker: { ssrc: BEN }, overriding: undefined });
});
