// Handsets and `keyup serve` on real UDP, on loopback. For tests and for the benchmark.

import { randomInt } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { settingsFor } from "../../host-sim/fleet/handset-settings.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { readFleet } from "../../host-sim/fleet/read-fleet.js";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { UserRadio } from "../../host-sim/simulator/world/user-radio.js";
import { soundOf } from "../../host-sim/simulator/world/voices.js";
import { LOOPBACK, nodePorts, UdpLink } from "../../host-sim/sockets/node-ports.js";
import { rateOf } from "../../src/voice/rate.js";
import { startKeyup } from "./cli.js";
import { scratch } from "./scratch.js";
import { amplitudeAt } from "./signals.js";

/** The first of `count` UDP ports that are free now, below the range that the system hands out. */
export function freePorts(count = 10) {
  for (;;) {
    const first = 2 * randomInt(5000, 16_000);
    const link = new UdpLink(LOOPBACK);
    try {
      for (let port = first; port < first + count; port++) link.open(port, () => {});
      return first;
    } catch {
      // Something has one of them, so another range is tried.
    } finally {
      link.close();
    }
  }
}

/** Waits until `condition` gives something, and fails with its source text if it never does. */
export async function until(condition, patienceMs = 20_000) {
  for (const endMs = performance.now() + patienceMs; performance.now() < endMs; await sleep(10)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Timed out waiting for ${condition}`);
}

/**
 * The whole firmware on a virtual board, in real time, saying a tone. It is a `UserRadio` with
 * `heard` (the last 400 ms that its loudspeaker played) and `close`. With `reports` it tells the server
 * its `board`, `version`, `batteryPercent` and `signalDbm`, as a flashed handset does.
 */
export function realHandset(
  fleet,
  name,
  serverPort,
  { toneHz = 500, address = LOOPBACK, observers = [], settings = {}, ports: others, reports } = {},
) {
  const user = fleet.users.get(name);
  const ports = nodePorts(address);
  const heard = new Int16Array(3200);
  const loudspeaker = (_user, block, count) =>
    heard.copyWithin(0, count).set(block.subarray(0, count), heard.length - count);
  const own = {
    ...settingsFor(fleet, user, { address: LOOPBACK, port: serverPort }),
    localPort: freePorts(),
    ...settings,
  };
  const hardware = reports && {
    firmware: { board: reports.board, version: reports.version, isOnTrial: () => false },
    battery: { percent: () => reports.batteryPercent },
  };
  if (reports) ports.link.signalDbm = () => reports.signalDbm;
  const radio = new UserRadio({
    ...ports,
    provisioning: reports && provisioningFor(fleet, user),
    ...others,
    user,
    rateHz: rateOf(own.codec),
    voice: soundOf({ toneHz }, name, rateOf(own.codec)),
    observers: [{ loudspeaker }, ...observers],
    random: () => ports.random,
    powerOn: (board) => NODE_ENGINE.powerOn(Object.assign(board, hardware), own),
  });
  const close = () => {
    radio.powerOff();
    ports.close();
  };
  return Object.assign(radio, { heard, close });
}

/** The level of a tone in the last 100 ms that a handset played. A talker's is about 8000. */
export const level = (handset, hz) => amplitudeAt(handset.heard.subarray(-800), hz);

/** Starts `keyup serve` as a process, for a fleet written as its file would be, until it is ready. */
export async function startServer(t, fleetFile, args = [], port = freePorts(110)) {
  const path = join(scratch(t), "fleet.json");
  writeFileSync(path, JSON.stringify(fleetFile));
  const child = startKeyup(t, ["serve", path, "--port", `${port}`, ...args]);
  const closed = once(child, "close");
  const server = {
    port,
    path,
    fleet: readFleet(path),
    child,
    log: "",
    /** Gives the exit status. */
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await closed)[0];
    },
    handset(name, options = {}) {
      const handset = realHandset(server.fleet, name, options.port ?? port, options);
      t.teardown(() => handset.close());
      return handset;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (server.log += text));
  await until(() => server.log.includes("Ready on") || child.exitCode !== null, 60_000);
  if (child.exitCode !== null) throw new Error(server.log);
  return server;
}
