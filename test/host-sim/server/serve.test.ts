import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { InputError } from "../../../host-sim/files/input-error.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { Service } from "../../../host-sim/server/serve.js";
import { checkOptions } from "../../../host-sim/server/serve-options.js";
import { LOOPBACK, nodePorts } from "../../../host-sim/sockets/node-ports.js";
import { OwnAddresses } from "../../../host-sim/sockets/own-address.js";
import { header } from "../../../src/wire/sip-headers.js";
import { sdpIn } from "../../../src/wire/sip-invitation.js";
import { CallRig, crew, SECRETS } from "../../support/call-rig.js";
import { freePorts, until } from "../../support/real-sockets.js";
import { scratch } from "../../support/scratch.js";
import { SipClient } from "../../support/sip-client.js";

function portsFor(t) {
  const ports = nodePorts();
  t.teardown(() => ports.close());
  return ports;
}

test("a fleet without passwords stays on loopback unless told otherwise", (t) => {
  const open = fleetFrom(crew());
  for (const host of ["0.0.0.0", "192.0.2.1"]) {
    t.throws(() => checkOptions(open, { host }), {
      instanceOf: InputError,
      message: /no passwords.*--allow-open/,
    });
    t.deepEqual(checkOptions(open, { host, allowOpen: true }), []);
    t.deepEqual(checkOptions(fleetFrom(crew(SECRETS)), { host }), []);
  }
  t.deepEqual(checkOptions(open, { host: LOOPBACK }), []);
});

test("options that would quietly do nothing are pointed out", (t) => {
  t.throws(() => checkOptions(fleetFrom(crew()), { host: LOOPBACK, record: "out" }), {
    message: /lists no recorder/,
  });
  const fleet = fleetFrom({
    server: "192.0.2.1",
    users: { lee: { radio: "lmr" } },
    groups: { ops: { members: ["lee"] } },
    privateCalls: { overriddenAudioTo: ["recorder"] },
  });
  t.regex(
    checkOptions(fleet, { host: LOOPBACK }).join("\n"),
    /--record.*\n.*192\.0\.2\.1.*--host.*\n.*no gateway/,
  );
});

test("a media port in use stops the start, frees the other ports and spares the capture", (t) => {
  const port = freePorts();
  const capture = join(scratch(t), "air.pcap");
  writeFileSync(capture, "earlier");
  const { link } = portsFor(t);
  link.open(port + 8, () => {});
  const start = (port) => () =>
    new Service(fleetFrom(crew()), { host: LOOPBACK, port, capture }, () => {});
  t.throws(start(port), { instanceOf: InputError, message: new RegExp(`${port + 8} .* in use`) });
  t.notThrows(() => link.open(port, () => {}));
  t.is(readFileSync(capture, "utf8"), "earlier");
  t.throws(() => link.open(65536, () => {}), {
    instanceOf: InputError,
    message: /no UDP port 65536/,
  });
});

test("bound to every interface, each peer is given an address that it can reach", (t) => {
  const entry = (cidr, family = "IPv4") => ({ address: cidr.split("/")[0], cidr, family });
  const interfaces = {
    lo: [entry("127.0.0.1/8"), entry("::1/128", "IPv6")],
    eth0: [entry("192.0.2.10/24")],
    wlan0: [entry("198.51.100.1/25")],
  };
  const peers = ["127.0.0.5", "192.0.2.77", "198.51.100.9", "198.51.100.200"];
  const given = (outside) =>
    peers.map((peer) => new OwnAddresses(interfaces, outside).towards(peer));
  t.deepEqual(given(undefined), ["127.0.0.1", "192.0.2.10", "198.51.100.1", "192.0.2.10"]);
  t.deepEqual(given("203.0.113.1"), ["127.0.0.1", "192.0.2.10", "198.51.100.1", "203.0.113.1"]);
  t.is(new OwnAddresses({}, undefined).fallback, "127.0.0.1");
});

test("the server puts that address in its SDP and its Contact", (t) => {
  const rig = new CallRig();
  const portsOf = rig.portsOf.bind(rig);
  rig.portsOf = (...args) => {
    const ports = portsOf(...args);
    ports.link.addressTowards = (peer) => peer.replace("10.0.0", "192.0.2");
    return ports;
  };
  rig.startServer();
  const answer = new SipClient(rig, "ana", "ana").join("ops");
  t.is(sdpIn(answer).voice.address, "192.0.2.2");
  t.regex(header(answer.headers, "contact"), /^<sip:192\.0\.2\.2:5060>/);
});

test("a socket is done with its bytes on return, and never throws on a send", async (t) => {
  const { link } = portsFor(t);
  const to = { address: LOOPBACK, port: freePorts(1) };
  const received = [];
  const socket = link.open(to.port, (bytes, ...source) =>
    received.push([bytes.slice(), ...source]),
  );
  const bytes = Uint8Array.of(1, 2, 3);
  socket.send(bytes, { ...to, port: 0 });
  socket.send(new Uint8Array(70_000), to);
  socket.send(bytes, to);
  bytes.fill(0);
  await until(() => received.length > 0);
  socket.close();
  socket.close();
  socket.send(bytes, to);
  t.deepEqual(received, [[Uint8Array.of(1, 2, 3), LOOPBACK, to.port]]);
});

test("a real alarm rings once, at the last time set, and never early", async (t) => {
  const { clock } = portsFor(t);
  const rung = [];
  const times = {
    putOff: [5, 40],
    broughtForward: [1e12, 20],
    cancelled: [5, Infinity],
    past: [-5],
  };
  for (const [name, list] of Object.entries(times)) {
    const alarm = clock.alarm(() => rung.push([name, clock.nowMs() >= list.at(-1)]));
    for (const atMs of list) alarm.set(atMs);
  }
  t.deepEqual(rung, []);
  await until(() => clock.nowMs() > 100 && rung.length >= 3);
  t.deepEqual(rung.sort(), [
    ["broughtForward", true],
    ["past", true],
    ["putOff", true],
  ]);
});
