import test from "ava";
import fc from "fast-check";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { decodeSip, encodeSip, responseTo } from "../../../../src/wire/sip.js";
import { header, headerList } from "../../../../src/wire/sip-headers.js";
import { encodeInvitation, sdpContent } from "../../../../src/wire/sip-invitation.js";
import { bytesOf, textOf, uriIn } from "../../../../src/wire/sip-text.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";
import { mangled } from "../../../support/mangle.js";

/** Ana's handset, with a server that is played by `answer`. */
function scripted(answer = () => undefined, changes = {}, fleet = crew()) {
  const rig = new CallRig(fleet);
  const { address } = rig.serverAt;
  const sdp = {
    voice: { address, port: 7000 },
    codecs: ["pcmu"],
    floor: { address, port: 7002, priority: 3 },
  };
  const heard = [];
  let peer = {};
  const socket = rig.portsOf("server").link.open(5060, (bytes, address, port) => {
    const message = decodeSip(bytes);
    peer = { address, port };
    heard.push(message);
    if (message.status !== 0 || message.method === "ACK") return;
    const [status, content] = answer(message, sdp) ?? [
      200,
      message.method === "INVITE" ? sdpContent(sdp) : undefined,
    ];
    socket.send(encodeSip(responseTo(message, peer, status, "s", content)), peer);
  });
  const ana = rig.handset("ana", changes);
  rig.advance(1000);
  const ring = (invitation, fields = {}) => {
    const callId = `ring-${heard.length}`;
    const uri = uriIn(header(heard[0].headers, "contact"));
    const basics = {
      status: 0,
      method: "INVITE",
      uri,
      via: ["SIP/2.0/UDP x;branch=1"],
      from: "<sip:x@y>;tag=1",
      to: "<sip:ana@y>",
    };
    socket.send(
      encodeSip({ ...basics, callId, cseq: 1, ...encodeInvitation(invitation, sdp), ...fields }),
      peer,
    );
    rig.advance(30);
    return heard.find((message) => message.callId === callId);
  };
  const requests = (method) =>
    heard.filter((message) => message.status === 0 && message.method === method);
  return { rig, ana, ring, requests };
}

const OPS = { sessionType: "prearranged", callingGroup: "sip:ops@fleet.example" };

test("another server's answer sets the priority, and promises no repeated grants", (t) => {
  t.like(scripted().ana.call, { priority: 3, repeatsGrant: false });
});

test("a group's answer without a floor is hung up, since it would open the microphone", (t) => {
  const noFloor = ({ method }, sdp) =>
    method === "INVITE" ? [200, sdpContent({ ...sdp, floor: undefined })] : undefined;
  const { ana, requests } = scripted(noFloor, { fullDuplex: true, privateDuplex: "full" });
  t.deepEqual(ana.seen.history.map(where), ["searching", "refused"]);
  t.is(requests("BYE").length, requests("INVITE").length);
});

test("an answer that leaves out the encryption is hung up", (t) => {
  t.is(where(scripted(undefined, { key: "11".repeat(16) }).ana), "refused");
});

test("an incoming group call is answered, for the user's own groups only", (t) => {
  const { ana, ring } = scripted();
  t.is(ring({ ...OPS, callingGroup: "sip:other@fleet.example" }).status, 403);
  t.is(ring({ ...OPS, callingGroup: "sip:fire@fleet.example" }).status, 200);
  t.is(where(ana), "group fire");
  ana.seen.busy = true;
  t.is(ring(OPS).status, 486);
});

test("an INVITE that is for neither the contact nor the user rings nothing", (t) => {
  const { ana, ring } = scripted();
  t.is(ring({ sessionType: "private" }, { uri: "sip:ben@fleet.example" }).status, 404);
  t.is(ring({}, { method: "BYE", to: "<sip:ana@y>;tag=guess" }).status, 481);
  t.is(where(ana), "group ops");
});

test("later requests follow Record-Route and Contact", (t) => {
  const routes = [
    "Record-Route: <sip:far;lr>, <sip:mid;lr>",
    "Record-Route: <sip:near;lr>",
    "Contact: <sip:focus@z>",
  ];
  const { rig, ana, requests } = scripted(({ method }, sdp) => {
    const { headers, body } = sdpContent(sdp);
    return method === "INVITE" ? [200, { headers: [...routes, ...headers], body }] : undefined;
  });
  rig.advance(3000);
  ana.select(undefined);
  rig.advance(50);
  for (const [{ uri, headers }] of ["ACK", "OPTIONS", "BYE"].map(requests)) {
    t.deepEqual(
      [uri, ...headerList(headers, "route")],
      ["sip:focus@z", "<sip:near;lr>", "<sip:mid;lr>", "<sip:far;lr>"],
    );
  }
});

test("a proxy's challenge and the server's are both met", (t) => {
  const { ana } = scripted(
    ({ headers }) => {
      if (!header(headers, "proxy-authorization")?.includes('opaque="o"')) {
        return [
          407,
          {
            headers: [
              'Proxy-Authenticate: Digest realm="p",nonce="1",algorithm=SHA-256',
              'Proxy-Authenticate: Digest realm="p",nonce="1",opaque="o"',
            ],
          },
        ];
      }
      return header(headers, "authorization")
        ? undefined
        : [401, { headers: ['WWW-Authenticate: Digest realm="s",nonce="2"'] }];
    },
    { password: "x" },
  );
  t.is(where(ana), "group ops");
});

test("a server that only ever challenges is given up on", (t) => {
  const { ana, requests } = scripted(
    () => [401, { headers: ['WWW-Authenticate: Digest nonce="2"'] }],
    { password: "x" },
  );
  t.is(where(ana), "refused");
  t.true(requests("REGISTER").length <= 16);
});

test("the registration lasts as long as the registrar says, at both extremes", (t) => {
  const short = scripted(({ method }) =>
    method === "REGISTER" ? [200, { headers: ["Expires: 20"] }] : undefined,
  );
  short.rig.advance(60_000);
  t.is(short.requests("REGISTER").length, 7);
  const long = scripted(({ headers }) =>
    header(headers, "expires") === "600" ? [423, { headers: ["Min-Expires: 1800"] }] : undefined,
  );
  t.is(where(long.ana), "group ops");
});

test("fuzz: with SIP mangled in both directions nothing throws, and all mends afterwards", (t) => {
  for (let seed = 1; seed <= 12; seed++) {
    const rig = new CallRig(crew(seed % 2 ? SECRETS : []), { seed });
    const random = new SeededRandom(seed, "fuzz");
    let mangling = true;
    const handsets = ["ana", "ben"].map((name) => rig.handset(name));
    for (const name of ["server", "ana", "ben"]) {
      const link = rig.linkOf(name);
      const handlerOf = link.handlerOf.bind(link);
      link.handlerOf = (...args) => {
        const handler = handlerOf(...args);
        if (!handler || !mangling || random.chance(0.6)) return handler;
        const spoil = (bytes) =>
          bytesOf(fc.sample(mangled([textOf(bytes)]), { seed: random.uint32(), numRuns: 1 })[0]);
        return (bytes, ...source) => handler(spoil(bytes), ...source);
      };
    }
    for (let turn = 0; turn < 60; turn++) {
      const at = random.below(2);
      if (random.chance(0.5)) handsets[at].dial(at ? "ana" : "ben");
      else handsets[at].hangUp();
      rig.advance(random.below(1000));
    }
    mangling = false;
    for (const handset of handsets) handset.hangUp();
    rig.advance(45_000);
    t.deepEqual(
      [...handsets.map(where), ...rig.groups.ops.names],
      ["group ops", "group ops", "ana", "ben"],
      `seed ${seed}`,
    );
    t.true(rig.privateCalls.every(({ closed }) => closed));
  }
});
