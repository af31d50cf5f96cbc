import test from "ava";
import fc from "fast-check";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { bodyOfType } from "../../../src/wire/multipart.js";
import { decodeSdp, encodeSdp } from "../../../src/wire/sdp.js";
import { decodeSip, encodeSip, responseTo, tagOf } from "../../../src/wire/sip.js";
import { decodeDigest, digestResponse, encodeCredentials } from "../../../src/wire/sip-digest.js";
import { headerList } from "../../../src/wire/sip-headers.js";
import { decodeInvitation, encodeInvitation, sdpIn } from "../../../src/wire/sip-invitation.js";
import { bytesOf, isIpv4, parameter, textOf, uriIn } from "../../../src/wire/sip-text.js";
import { xmlAttribute, xmlText } from "../../../src/wire/xml.js";
import { mangled } from "../../support/mangle.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_SIP_BYTES = 4096;
const MAX_HEADERS = 64;

const crlf = (text) => text.replaceAll("\n", "\r\n");

const SDP = crlf(`v=0
o=x 1 1 IN IP4 192.0.2.1
s=-
c=IN IP4 192.0.2.1
t=0 0
m=video 9000 RTP/AVP 96 97
m=application 7002 udp MCPTT
c=IN IP4 192.0.2.2
a=fmtp:MCPTT mc_queing; mc_priority=5;MC_GRANTED;mc_implicit_request;
m=audio 7000 RTP/AVP 97 8 0
a=rtpmap:97 AMR-WB/16000
a=ssrc:4294967295 cname:x
`);

const INFO = crlf(`<?xml version="1.0"?>
<!-- <session-type>chat</session-type> -->
<m:mcpttinfo xmlns:m="urn:3gpp:ns:mcpttInfo:1.0">
  <m:mcptt-Params>
    <m:session-type> private </m:session-type>
    <m:mcptt-calling-group-id/>
    <m:mcptt-calling-user-id
       type="Normal">
      <m:mcpttURI>sip:r&amp;d@fleet.example</m:mcpttURI>
    </m:mcptt-calling-user-id>
  </m:mcptt-Params>
</m:mcpttinfo>`);

const BODY = [
  "A preamble.",
  "--a b;c",
  "content-type: Application/SDP",
  "",
  SDP,
  "--a b;c  ",
  "Content-Type:",
  "  application/vnd.3gpp.mcptt-info+xml; charset=UTF-8",
  "",
  INFO,
  "--a b;c",
  "c: application/resource-lists+xml",
  "",
  `<resource-lists><list><entry cp:uri="no" uri = 'sip:ben@fleet.example'/></list></resource-lists>`,
  "--a b;c--",
].join("\r\n");

const INVITE =
  crlf(`INVITE sip:mcptt@fleet.example SIP/2.0
v: SIP/2.0/UDP 192.0.2.9;branch=z9hG4bKa, SIP/2.0/UDP 192.0.2.1;branch=z9hG4bKb
VIA : SIP/2.0/UDP 192.0.2.3;branch=z9hG4bKc
f: "Zo\xc3\xab \\"<,;tag=no\\\\" <sip:zoe@fleet.example;tag=no> ; tag = 1
t: sip:ben@fleet.example
i: abc@host
cseq:  7\tINVITE
m: <sip:zoe@192.0.2.1>;+g.3gpp.icsi-ref="a,b",
 <sip:other@192.0.2.1>
c: multipart/mixed; Boundary="a b;c"
l: ${BODY.length}

`) + BODY;

const BYE = crlf(`BYE sip:a@b SIP/2.0
Via: SIP/2.0/UDP 10.0.0.2:5080;rport;branch=z9hG4bK1
From: <sip:c@b>;tag=1
To: <sip:a@b>
Call-ID: x
CSeq: 2 BYE
Max-Forwards: 70
Content-Length: 0

`);

const CREDENTIALS =
  'Digest username="Mufasa", realm="testrealm@host.com", nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093", ' +
  'uri="/dir/index.html", qop=auth, nc=00000001, cnonce="0a4f113b", ' +
  'response="6629fae49393a05397450978507c4ef1", opaque="5ccc069c403ebaf9f0171e9517f40e41"';

test("a quoted boundary, compact names, folding and a misspelt parameter are understood", (t) => {
  for (const text of [
    INVITE,
    `${INVITE}trailing bytes`,
    INVITE.replace(/l: \d+\r\n/, "").replaceAll("\r", ""),
  ]) {
    const invite = decodeSip(bytesOf(text));
    t.like(invite, {
      status: 0,
      method: "INVITE",
      uri: "sip:mcptt@fleet.example",
      callId: "abc@host",
      cseq: 7,
    });
    t.deepEqual(
      invite.via.map((via) => parameter(via, "branch")),
      ["z9hG4bKa", "z9hG4bKb", "z9hG4bKc"],
    );
    t.deepEqual([uriIn(invite.from), tagOf(invite.from)], ["sip:zoe@fleet.example;tag=no", "1"]);
    t.deepEqual([uriIn(invite.to), tagOf(invite.to)], ["sip:ben@fleet.example", undefined]);
    t.deepEqual(headerList(invite.headers, "contact").map(uriIn), [
      "sip:zoe@192.0.2.1",
      "sip:other@192.0.2.1",
    ]);
    t.deepEqual(decodeInvitation(invite), {
      sessionType: "private",
      target: "sip:ben@fleet.example",
      callingUser: "sip:r&d@fleet.example",
      callingGroup: undefined,
    });
    t.like(sdpIn(invite), {
      voice: { address: "192.0.2.1", port: 7000 },
      codecs: ["pcma", "pcmu"],
      ssrc: 0xffffffff,
      floor: {
        address: "192.0.2.2",
        port: 7002,
        queueing: false,
        priority: 5,
        granted: true,
        implicitRequest: true,
      },
      repeatsGrant: false,
    });
  }
});

test("a request and its response, byte for byte", (t) => {
  const bye = decodeSip(bytesOf(BYE));
  t.is(textOf(encodeSip(bye)), BYE);
  t.is(
    textOf(encodeSip(responseTo(bye, { address: "100.64.0.1", port: 40000 }, 481, "9"))),
    crlf(`SIP/2.0 481 No Such Call
Via: SIP/2.0/UDP 10.0.0.2:5080;rport=40000;received=100.64.0.1;branch=z9hG4bK1
From: <sip:c@b>;tag=1
To: <sip:a@b>;tag=9
Call-ID: x
CSeq: 2 BYE
Content-Length: 0

`),
  );
});

const MALFORMED = {
  "a body that is cut short": BYE.replace("Length: 0", "Length: 1"),
  "a negative length": BYE.replace("Length: 0", "Length: -1"),
  "no Call-ID": BYE.replace("Call-ID: x\r\n", ""),
  "another method in CSeq": BYE.replace("2 BYE", "2 ACK"),
  "another version": BYE.replace("b SIP/2.0", "b SIP/3.0"),
  "a status out of range": BYE.replace("BYE sip:a@b SIP/2.0", "SIP/2.0 99 Low"),
  "a line that is no header": BYE.replace("Max-Forwards:", "Max"),
  "a CR that would split an echoed header": BYE.replace("Call-ID: x", "Call-ID: x\rEvil: 1"),
  "no blank line": BYE.slice(0, -2),
  "too many headers": BYE.replace("Max", `${"X: 1\r\n".repeat(MAX_HEADERS)}Max`),
  "too many bytes": BYE + " ".repeat(MAX_SIP_BYTES),
};
for (const [what, text] of Object.entries(MALFORMED)) {
  test(`${what} is malformed`, (t) => t.is(decodeSip(bytesOf(text)), undefined));
}

test("an answer keeps the offer's order of streams, and refuses those it does not know", (t) => {
  const at = { address: "10.0.0.1", port: 5062 };
  const floor = { ...at, port: 5064, queueing: true, priority: 5 };
  t.is(
    encodeSdp({
      voice: at,
      codecs: ["pcma"],
      floor,
      repeatsGrant: true,
      streams: decodeSdp(SDP).streams,
    }),
    crlf(`v=0
o=- 0 1 IN IP4 10.0.0.1
s=-
c=IN IP4 10.0.0.1
t=0 0
m=video 0 RTP/AVP 96
m=application 5064 udp MCPTT
a=fmtp:MCPTT mc_queueing;mc_priority=5
m=audio 5062 RTP/AVP 8
a=ptime:20
a=keyup-repeats-grant
`),
  );
});

test("voice that cannot be used is no SDP, and a refused floor stream is no floor", (t) => {
  for (const [from, to] of [
    ["97 8 0", "97"],
    ["audio 7000", "audio 70000"],
    ["7000 RTP/AVP", "7000 RTP/SAVP"],
    ["c=IN IP4 192.0.2.1", "c=IN IP6 ::1"],
  ]) {
    t.is(decodeSdp(SDP.replace(from, to)), undefined, to);
  }
  t.is(decodeSdp(SDP.replace("7002", "0")).floor, undefined);
  t.deepEqual(["1.2.3.255", "1.2.3.256", "1.2.3", "01.2.3.4", "1.2.3.", "a.b.c.d"].filter(isIpv4), [
    "1.2.3.255",
  ]);
});

test("an invitation reads back, and says when it is an emergency", (t) => {
  const offer = {
    voice: { address: "10.0.0.2", port: 5082 },
    codecs: ["pcmu"],
    nonce: new Uint8Array(16).fill(7),
  };
  for (const sessionType of ["chat", "private"]) {
    const content = encodeInvitation(
      { sessionType, target: "sip:x@y", callType: "emergency" },
      offer,
    );
    t.like(decodeInvitation(content), { sessionType, target: "sip:x@y" });
    t.deepEqual(sdpIn(content).nonce, offer.nonce);
    t.is(
      xmlText(bodyOfType(content, "application/vnd.3gpp.mcptt-info+xml"), "emergency-ind"),
      "true",
    );
  }
});

test("the digest is that of RFC 2617 3.5", (t) => {
  const digest = decodeDigest(CREDENTIALS);
  t.is(digestResponse(NODE_CRYPTO, digest, "GET", "Circle Of Life"), digest.response);
  const awkward = { ...digest, realm: 'a "b", \\c' };
  t.deepEqual(decodeDigest(encodeCredentials(awkward)), awkward);
});

test("only a challenge that can be met is taken", (t) => {
  t.is(decodeDigest('digest nonce="n", qop="auth-int, auth", algorithm=md5').qop, "auth");
  for (const text of [
    'Basic realm="r"',
    'Digest realm="r"',
    'Digest nonce="n",algorithm=SHA-256',
    'Digest nonce="n",qop="auth-int"',
  ]) {
    t.is(decodeDigest(text), undefined);
  }
});

const FUZZ = { seed: 1, numRuns: 3000 };

test("fuzz: a message that decodes can be read, answered and written again", (t) => {
  let decoded = 0;
  const datagrams = fc.oneof(
    { arbitrary: mangled([INVITE, BYE]).map(bytesOf), weight: 9 },
    { arbitrary: fc.uint8Array(), weight: 1 },
  );
  const holds = fc.property(datagrams, (datagram) => {
    const message = decodeSip(datagram);
    if (message === undefined) return true;
    decoded++;
    decodeInvitation(message);
    sdpIn(message);
    const reply = textOf(encodeSip(responseTo(message, { address: "1.1.1.1", port: 1 }, 200, "t")));
    // Whatever is echoed stays on its own line.
    return (
      reply.split(/\r\n|\r|\n/).length === message.via.length + 8 &&
      reply.length < 2 * MAX_SIP_BYTES
    );
  });
  fc.assert(holds, FUZZ);
  t.true(decoded > 500);
});

test("fuzz: an SDP that decodes has an address and a port that can be sent to", (t) => {
  const sendable = ({ address, port }) => isIpv4(address) && port > 0 && port < 65536;
  const holds = fc.property(mangled([SDP]), (text) => {
    const sdp = decodeSdp(text);
    return (
      !sdp ||
      (sendable(sdp.voice) &&
        sendable(sdp.floor ?? sdp.voice) &&
        encodeSdp(sdp).length < text.length + 200)
    );
  });
  t.notThrows(() => fc.assert(holds, FUZZ));
});

test("fuzz: multipart, XML and digest give no more than they were given", (t) => {
  const headers = ['Content-Type: multipart/mixed;boundary="a b;c"'];
  const holds = fc.property(mangled([BODY, INFO, CREDENTIALS]), (text) =>
    [
      bodyOfType({ headers, body: text }, "application/sdp"),
      xmlText(text, "mcptt-calling-user-id"),
      xmlAttribute(text, "entry", "uri"),
      decodeDigest(text)?.nonce,
    ].every((found = "") => found.length <= text.length),
  );
  t.notThrows(() => fc.assert(holds, FUZZ));
});
