// Which codec, and whether repair, a group with no server settles on.
import test from "ava";
import { decodeSdp } from "../../../../src/wire/sdp.js";
import { Air, OPS } from "./air.js";

const REPAIR = { level: "as-is", repair: "auto" };
const FLEETS = {
  "wideband with repair": [{ codec: "g722", voice: REPAIR }, "g722 repaired"],
  "wideband alone": [{ codec: "g722" }, "g722 plain"],
  "A-law with repair": [{ codec: "pcma", voice: REPAIR }, "pcma repaired"],
};

const termsOf = ({ call }) => `${call.codec} ${call.repair ? "repaired" : "plain"}`;

for (const [name, [own, terms]] of Object.entries(FLEETS)) {
  test(`${name}: the group uses it, in a call that plain G.711 cannot join`, (t) => {
    const air = new Air();
    const members = ["ana", "ben"].map((user) => air.powerOn(user, OPS, undefined, own));
    air.wait(1000);
    t.deepEqual(members.map(termsOf), [terms, terms]);
    t.is(air.callsAlive().length, 1);
    for (const { sdp } of air.announcements()) t.notRegex(sdp, /^m=audio \d+ \S+ .*\b[08]\b/m);
  });

  test(`${name}: all join a plain call, though theirs is older and more urgent`, (t) => {
    const air = new Air();
    const members = ["ana", "ben"].map((user) => air.powerOn(user, OPS, undefined, own));
    members[0].setCallType("emergency");
    air.wait(1000);
    const sdp = air.announcements()[0].sdp.replace(/RTP\/AVP .*/, "RTP/AVP 0");
    air.announce({ sdp, callId: 0xffff, callType: "normal", changedAtS: 0 });
    air.wait(1000);
    const plain = own.codec === "g722" ? "pcmu plain" : "pcma plain";
    t.deepEqual(members.map(termsOf), [plain, plain]);
    const last = air.announcements().at(-1);
    t.deepEqual([decodeSdp(last.sdp).codecs, last.callType], [["pcmu"], "emergency"]);
  });
}

test("a handset with the keys left out sends as it always has in a wideband call", (t) => {
  const air = new Air();
  air.powerOn("ana", OPS, undefined, FLEETS["wideband with repair"][0]);
  air.wait(1000);
  const ben = air.powerOn("ben");
  air.wait(1000);
  t.is(termsOf(ben), "pcmu plain");
});
