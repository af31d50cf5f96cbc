// Our SIP against SIPp, Kamailio and tshark, all on loopback.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pcapFile } from "../../host-sim/files/pcap.js";
import { settingsFor } from "../../host-sim/fleet/handset-settings.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { LOOPBACK, nodePorts } from "../../host-sim/sockets/node-ports.js";
import { NetworkCalls } from "../../src/call/on-network/network-calls.js";
import { CallRig, crew, SECRETS, where } from "../support/call-rig.js";
import { testWith } from "../support/outside.js";
import { freePorts, startServer, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { amplitudeAt } from "../support/signals.js";
import { voicePacket } from "../support/voice-packet.js";
import { start } from "./program.js";

const PASSWORD = "correct horse";
const FLEET = {
  users: { ana: { priority: 10, password: PASSWORD }, ben: { priority: 20, password: PASSWORD } },
  groups: { ops: { members: ["ana", "ben"] } },
};

const fixture = (name) => fileURLToPath(new URL(`sip/${name}`, import.meta.url));

function sipp(t, scenario, port, ...args) {
  const addresses = [
    "-i",
    LOOPBACK,
    "-p",
    port,
    "-bind_local",
    "-mi",
    LOOPBACK,
    "-mp",
    port + 2,
    "-key",
    "floor_port",
    port + 6,
  ];
  const control = ["-ci", LOOPBACK, "-cp", port + 8, "-nostdin", "-timeout", 30, "-timeout_error"];
  return start(
    t,
    "sipp",
    ["-sf", fixture(scenario), ...addresses, ...control, ...args].map(String),
  );
}

function kamailio(t, config, defines = {}) {
  const port = freePorts(1);
  const definitions = Object.entries({ PASSWORD, ...defines }).flatMap(([name, value]) => [
    "-A",
    `${name}="${value}"`,
  ]);
  const args = [
    "-f",
    fixture(config),
    "-DD",
    "-E",
    "-m",
    "16",
    "-Y",
    scratch(t),
    "-l",
    `udp:${LOOPBACK}:${port}`,
  ];
  return Object.assign(start(t, "kamailio", [...args, ...definitions]), { port });
}

/** Call control alone, on real sockets. */
function callControl(t, name, port, changes = {}) {
  const fleet = fleetFrom(FLEET);
  const settings = {
    ...settingsFor(fleet, fleet.users.get(name), { address: LOOPBACK, port }),
    localPort: freePorts(),
    ...changes,
  };
  const ports = nodePorts();
  t.teardown(() => ports.close());
  const seen = { voices: [], failures: [], group: settings.groups[0] };
  const calls = new NetworkCalls({ ...ports, fullDuplex: false }, settings, {
    changed() {},
    floor() {},
    voice: (packet) => seen.voices.push(packet.slice()),
    failed: (failure) => seen.failures.push(failure),
    isBusy: () => false,
  });
  return Object.assign(calls, { seen });
}

function tshark(capture, filter, ...fields) {
  const args = [
    "-n",
    // A free port may be one that tshark knows as another protocol's.
    "-oudp.try_heuristic_first:TRUE",
    "-r",
    capture,
    "-Y",
    filter,
    "-T",
    "fields",
    ...fields.flatMap((field) => ["-e", field]),
  ];
  return execFileSync("tshark", args, { encoding: "utf8", stdio: "pipe" })
    .split("\n")
    .filter(Boolean);
}

/** Any warning but the one that says a packet is encrypted. */
const FAULTY = '_ws.malformed || (_ws.expert.severity >= "Warning" && !srtcp.encrypted_payload)';

testWith(
  ["sipp", "tshark"],
  "SIPp registers with keyup serve, joins a group and leaves",
  async (t) => {
    const capture = join(scratch(t), "serve.pcap");
    const server = await startServer(t, FLEET, ["--capture", capture]);
    const ben = server.handset("ben");
    await until(() => ben.shows === "idle");
    const client = sipp(
      t,
      "client.xml",
      freePorts(),
      "-m",
      1,
      "-au",
      "ana",
      "-ap",
      PASSWORD,
      `${LOOPBACK}:${server.port}`,
    );
    t.is(await client.status, 0, client.output);
    t.is(await server.stop(), 0);
    t.regex(server.log, /ana registered.*ana joined ops.*ops: ana talks.*ana left ops/s);
    t.deepEqual(tshark(capture, FAULTY, "frame.number"), []);
    const answers = tshark(capture, 'sip.from.user == "ana" && sip.Status-Code == 200', "sip.CSeq");
    t.deepEqual([...new Set(answers)], ["2 REGISTER", "3 INVITE", "4 BYE"]);
  },
);

testWith(
  ["sipp"],
  "SIPp as a plain phone, with PCMA and no floor, listens to a group",
  async (t) => {
    const server = await startServer(t, FLEET);
    const args = ["-m", 1, "-d", 300, "-au", "ana", "-ap", PASSWORD, `${LOOPBACK}:${server.port}`];
    const client = sipp(t, "listener.xml", freePorts(), ...args);
    t.is(await client.status, 0, client.output);
    t.is(await server.stop("SIGINT"), 0);
    t.regex(server.log, /ana joined ops.*ana left ops/s);
  },
);

testWith(["sipp"], "SIPp accepts the handset's PUBLISH, INVITE and BYE", async (t) => {
  const port = freePorts();
  const server = sipp(t, "server.xml", port, "-m", 4);
  const ana = callControl(t, "ana", port);
  ana.select(ana.seen.group);
  await until(() => ana.call);
  t.like(ana.call, { kind: "group", priority: 4, repeatsGrant: false });
  ana.select(undefined);
  t.is(await server.status, 0, server.output);
});

testWith(
  ["kamailio"],
  "handsets register with Kamailio by digest, and call through it",
  async (t) => {
    const proxy = kamailio(t, "kamailio.cfg");
    const [ana, ben] = ["ana", "ben"].map((name) => callControl(t, name, proxy.port));
    await until(() => ana.service === "ready" && ben.service === "ready").catch(() =>
      t.fail(proxy.output),
    );
    ana.dial("zed");
    await until(() => ana.seen.failures[0] === "unknown");
    ana.dial("ben");
    await until(() => where(ana) === "private ben" && where(ben) === "private ana");
    ana.call.sendVoice(voicePacket(ana.call.ssrc));
    ana.check();
    await until(
      () => ben.seen.voices.length > 0 && proxy.output.includes("routed UPDATE from ana"),
    );
    ben.hangUp();
    await until(() => ana.call === undefined && proxy.output.includes("routed BYE from ben"));
    t.regex(proxy.output, /registered ana.*admitted INVITE from ana.*routed ACK from ana/s);
    t.notRegex(proxy.output, /malformed/);

    const impostor = callControl(t, "ana", proxy.port, { password: "wrong" });
    await until(() => impostor.service === "refused");
  },
);

testWith(
  ["kamailio"],
  "handsets reach keyup serve through Kamailio, and hear each other",
  async (t) => {
    const server = await startServer(t, FLEET);
    const proxy = kamailio(t, "kamailio-edge.cfg", { SERVER: `sip:${LOOPBACK}:${server.port}` });
    const [ana, ben] = ["ana", "ben"].map((name) => server.handset(name, { port: proxy.port }));
    await until(() => ana.shows === "idle" && ben.shows === "idle").catch(() =>
      t.fail(proxy.output + server.log),
    );
    ana.perform({ do: "call", user: "ben" });
    await until(() => /ana left ops/.test(server.log) && /ben left ops/.test(server.log));
    ana.press();
    await until(() => amplitudeAt(ben.heard, 500) > 4000);
    t.regex(server.log, /ana and ben: ana talks/);
    t.regex(proxy.output, /routed BYE from ben/);
  },
);

for (const secrets of [["password"], SECRETS]) {
  testWith(
    ["tshark"],
    `tshark understands every packet of call control, with [${secrets}]`,
    (t) => {
      const rig = new CallRig(crew(secrets, { privateCalls: { overriddenAudioTo: ["cy"] } }));
      const [ana, , cy] = rig.joined("ana", "ben", "cy");
      cy.dial("dee");
      ana.setCallType("emergency");
      ana.dial("ben");
      rig.advance(500);
      ana.call.sendVoice(voicePacket(ana.call.ssrc));
      ana.call.sendFloor({ type: "request", ssrc: ana.call.ssrc });
      rig.privateCalls[0].events.overridden(true);
      rig.advance(4000);
      ana.hangUp();
      rig.advance(500);
      rig.medium.cut(["ben"]);
      cy.dial("ben");
      rig.advance(100);
      cy.hangUp();
      rig.advance(100);

      const capture = join(scratch(t), "air.pcap");
      const pcap = pcapFile(capture);
      for (const packet of rig.packets) pcap.add(packet);
      pcap.close();
      t.deepEqual(
        tshark(
          capture,
          `${FAULTY} || !(sip || rtp || rtcp || srtcp)`,
          "frame.number",
          "_ws.col.Info",
          "_ws.expert.message",
        ),
        [],
      );
      const methods = new Set(tshark(capture, "sip.Method", "sip.Method"));
      t.deepEqual([...methods].sort(), ["ACK", "BYE", "CANCEL", "INVITE", "OPTIONS", "REGISTER"]);
      t.true(
        tshark(capture, 'sdp.media.format == "MCPTT" && xml.cdata == "chat"', "frame.number")
          .length >= 3,
      );
    },
  );
}
