// Publications, session timers and seals, in bytes that others may have written.
import { createHmac } from "node:crypto";
import test from "ava";
import fc from "fast-check";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { encodeCallSdp } from "../../../src/call/off-network/voice-terms.js";
import { SessionTimer } from "../../../src/call/on-network/session-timer.js";
import { decodeSdp } from "../../../src/wire/sdp.js";
import { decodeSip, encodeSip } from "../../../src/wire/sip.js";
import { decodeInvitation } from "../../../src/wire/sip-invitation.js";
import { decodeAffiliation, encodeAffiliation } from "../../../src/wire/sip-publication.js";
import { isSealed, sealed } from "../../../src/wire/sip-seal.js";
import { bytesOf, textOf } from "../../../src/wire/sip-text.js";
import { CallRig, crew, SECRETS, where } from "../../support/call-rig.js";
import { mangled } from "../../support/mangle.js";
import { OtherServer } from "../../support/other-server.js";
import { SipClient, within } from "../../support/sip-client.js";

const FUZZ = { seed: 15, numRuns: 400 };
const KEY = "0f".repeat(16);
const BYE = decodeSip(
  bytesOf(
    "BYE sip:a@b SIP/2.0\r\nv: SIP/2.0/UDP p;branch=proxy, SIP/2.0/UDP s;branch=own\r\n" +
      "f: <sip:s>;tag=1\r\nt: <sip:a@b>;tag=2\r\ni: call\r\nCSeq: 7 BYE\r\n\r\n",
  ),
);
const TIMER =
  "Supported: timer\r\nSession-Expires: 1800;refresher=uas\r\nMin-SE: 90\r\nAllow: UPDATE";
const AFFILIATION = encodeAffiliation(
  "sip:ana@fleet.example",
  "urn:uuid:1",
  "sip:ops@fleet.example",
);

test("a seal is the documented HMAC, and is good in one direction", (t) => {
  const text = "sip from server\n0\n7 BYE\ncall\nown\n<sip:s>;tag=1\n<sip:a@b>;tag=2";
  const mac = createHmac("sha256", Buffer.from(KEY, "hex")).update(text).digest("hex");
  const bye = sealed(NODE_CRYPTO, KEY, "server", BYE);
  t.deepEqual(bye.headers, [`Keyup-Seal: ${mac.slice(0, 16)}`]);
  t.deepEqual(
    ["server", "handset"].map((by) => isSealed(NODE_CRYPTO, KEY, by, bye)),
    [true, false],
  );
});

test("an off-network call's SDP names its stream and codec, and another's may have a TTL", (t) => {
  const voice = { address: "239.255.0.1", port: 40000 };
  const text = encodeCallSdp({ voice }, { codec: "pcma", repairs: false });
  t.regex(text, /m=audio 40000 RTP\/AVP 8\r\ni=speech\r\na=rtpmap:8 PCMA\/8000\r\n/);
  t.deepEqual(decodeSdp(text.replaceAll("239.255.0.1", "239.255.0.1/255")).voice, voice);
});

test("fuzz: a sealed message that is changed keeps its seal only if it means the same", (t) => {
  const meaning = ({ status, method, callId, cseq, from, to }) =>
    [status, method, callId, cseq, from, to].join();
  const text = textOf(encodeSip(sealed(NODE_CRYPTO, KEY, "server", BYE)));
  const holds = fc.property(mangled([text]), (changed) => {
    const message = decodeSip(bytesOf(changed));
    return (
      !message ||
      !isSealed(NODE_CRYPTO, KEY, "server", message) ||
      meaning(message) === meaning(BYE)
    );
  });
  t.notThrows(() => fc.assert(holds, FUZZ));
});

test("fuzz: a publication gives no more than it was given", (t) => {
  t.deepEqual(decodeAffiliation(AFFILIATION), ["sip:ops@fleet.example"]);
  const holds = fc.property(mangled([AFFILIATION.body]), (body) => {
    decodeInvitation({ ...AFFILIATION, body }, "emergency");
    return (decodeAffiliation({ ...AFFILIATION, body }) ?? []).join("").length <= body.length;
  });
  t.notThrows(() => fc.assert(holds, FUZZ));
});

test("fuzz: whatever a peer says of the timer, the next refresh is at least 500 ms off", (t) => {
  const holds = fc.property(
    mangled([TIMER]),
    fc.constantFrom(200, 422, 491, 500),
    (text, status) => {
      const message = { ...BYE, method: "UPDATE", status, headers: text.split("\r\n") };
      const timer = new SessionTimer(true);
      const headers = timer.answer(message, 0);
      timer.responded(message, 0);
      return timer.dueMs >= 500 && headers.every((line) => /^[\w-]+: [\w;=]+$/.test(line));
    },
  );
  t.notThrows(() => fc.assert(holds, FUZZ));
});

test("fuzz: mangled offers in a call leave the handset in it", (t) => {
  const server = new OtherServer();
  const [headers, body] = server.offer(
    "<emergency-ind><mcpttBoolean>true</mcpttBoolean></emergency-ind>",
  );
  const { call } = server.ana;
  const statuses = fc
    .sample(mangled([body]), { ...FUZZ, numRuns: 200 })
    .map(
      (text, at) => server.askInCall(["INVITE", "UPDATE", "INFO"][at % 3], headers, text)?.status,
    );
  t.true(statuses.includes(200) && statuses.includes(488));
  t.is(server.ana.call, call);
});

test("fuzz: mangled publications and offers from a member disturb nobody else", (t) => {
  const fleet = crew(SECRETS.slice(0, 1));
  fleet.groups.fire.call = "prearranged";
  const rig = new CallRig(fleet);
  const [ben] = rig.joined("ben");
  const ana = new SipClient(rig, "ana", "ana");
  const inCall = { ...within(ana.join("ops")), headers: ["Content-Type: application/sdp"] };
  const sample = (text) => fc.sample(mangled([text]), { ...FUZZ, numRuns: 100 });
  const statuses = new Set([
    ...sample(AFFILIATION.body).map((body) => ana.ask("PUBLISH", { ...AFFILIATION, body })?.status),
    ...sample(ana.sdp()).map((body) => ana.ask("UPDATE", { ...inCall, body })?.status),
  ]);
  t.true([200, 403, 488].every((status) => statuses.has(status)));
  t.deepEqual(
    [ben.seen.history.map(where), rig.groups.ops.names],
    [
      ["searching", "group ops"],
      ["ana", "ben"],
    ],
  );
});
