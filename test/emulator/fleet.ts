// A fleet in which the first user's handset is the real image in the emulator.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BroadcastLink } from "../../hal/moddable/broadcast-link.js";
import { withSettings } from "../../host-sim/device/partitions.js";
import { makeSecrets } from "../../host-sim/fleet/make-secrets.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { readFleet } from "../../host-sim/fleet/read-fleet.js";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { startKeyup } from "../support/cli.js";
import { freePorts, realHandset, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { Ear, PATIENCE_MS } from "./ear.js";
import { Emulator } from "./emulator.js";
import { SSID } from "./network.js";

/** The tone that each user says, in the order of the file. */
export const TONES_HZ = [500, 700, 1150];
export const WIFI = { ssid: SSID };
export const USERS = { ana: {}, ben: {}, chief: { priority: 200, mayOverride: true } };
const members = Object.keys(USERS);
const ON_NETWORK = { wifi: WIFI, server: true, users: USERS, groups: { ops: { members } } };
const OFF_NETWORK = { users: USERS, groups: { ops: { members, mode: "off-network" } } };
/** A fleet for each way of making a call. */
export const CALLS = {
  "Through the server": ON_NETWORK,
  "The same in G.722, with repair and levelling": {
    ...ON_NETWORK,
    codec: "g722",
    voice: { repair: "auto", level: "auto" },
  },
  "Off-network on Wi-Fi": { ...OFF_NETWORK, wifi: WIFI },
  "Off-network on ESP-NOW": OFF_NETWORK,
};

/** `t` needs only `teardown`. Without settings the board runs its self-test. */
export async function startBoard(t, provisioning, options = {}) {
  const bytes = readFileSync(options.image ?? process.env.KEYUP_IMAGE);
  const flash = provisioning ? withSettings(bytes, provisioning) : bytes;
  const board = new Emulator(scratch(t), flash, options);
  t.teardown(async () => {
    await board.cutPower();
    if (t.passed === false || process.env.KEYUP_LOG) t.log?.(board.log.join("\n"));
  });
  board.say(TONES_HZ[0]);
  await board.powerOn();
  return board;
}

/**
 * `file` is a fleet file, which is given secrets, so all is encrypted. With `server: true` it gets
 * `keyup serve`. Returns the first three users' handsets by name, once they all have service.
 */
export function startFleet(t, file, options) {
  const path = join(scratch(t), "fleet.yaml");
  const server = file.server ? freeServerAddress() : undefined;
  writeFileSync(path, JSON.stringify({ ...file, server }, undefined, 1));
  makeSecrets(path);
  return startFleetAt(t, path, options);
}

export function freeServerAddress() {
  return `${LOOPBACK}:${freePorts(110)}`;
}

/** The same, for a fleet whose files are written. */
export async function startFleetAt(t, path, { serveArgs = [], ...options } = {}) {
  const fleet = readFleet(path);
  const [first, ...others] = [...fleet.users.values()].slice(0, 3);
  const rig = { fleet, path, serverLog: "" };
  if (fleet.server) {
    rig.server = startKeyup(t, ["serve", path, ...serveArgs]);
    for (const stream of [rig.server.stdout, rig.server.stderr])
      stream.on("data", (text) => (rig.serverLog += text));
    await until(() => rig.serverLog.includes("Ready on"), PATIENCE_MS);
  }
  const board = await startBoard(t, provisioningFor(fleet, first), options);
  rig[first.name] = board;
  await board.logs(/service: ready/);
  for (const [index, user] of others.entries()) {
    rig[user.name] = desktopHandset(t, board, fleet, user, index + 1);
    await until(() => rig[user.name].shows === "idle", PATIENCE_MS);
  }
  return rig;
}

/** A `UserRadio` with an `ear` and `hears`, on the board's clock. */
function desktopHandset(t, { clock, network, ear: { rateHz } }, fleet, user, index) {
  const { settings } = provisioningFor(fleet, user);
  const address = `127.0.0.${20 + index}`;
  const ports = { clock };
  if (!fleet.wifi) ports.link = new BroadcastLink(network.radio(), clock, address);
  else if (!fleet.server) ports.link = network.multicastLink(address);
  const ear = Object.assign(new Ear(), { rateHz });
  const radio = realHandset(fleet, user.name, fleet.server?.port, {
    ports,
    toneHz: TONES_HZ[index],
    settings: { server: settings.server },
    observers: [{ loudspeaker: (_user, block, count) => ear.add(block.subarray(0, count)) }],
  });
  t.teardown(() => radio.close());
  return Object.assign(radio, { ear, hears: (hz, forMs) => ear.hears(hz, forMs) });
}
