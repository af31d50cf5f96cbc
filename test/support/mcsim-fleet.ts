// A fleet in which ana's handset is the firmware in mcsim, and ben's and the chief's run in Node.

import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BroadcastLink } from "../../hal/moddable/broadcast-link.js";
import { settingsPartition } from "../../host-sim/device/partitions.js";
import { makeSecrets } from "../../host-sim/fleet/make-secrets.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { readFleet } from "../../host-sim/fleet/read-fleet.js";
import { VirtualBoard } from "../../host-sim/simulator/board/virtual-board.js";
import { LOOPBACK, nodePorts } from "../../host-sim/sockets/node-ports.js";
import { Handset } from "../../src/handset.js";
import { startKeyup } from "./cli.js";
import { buildForMcsim, Mcsim } from "./mcsim.js";
import { freePorts } from "./real-sockets.js";

export const USERS = {
  ana: { priority: 10, mayChooseOverriding: true },
  ben: { priority: 10 },
  chief: { priority: 200, mayOverride: true },
};

/**
 * `t` needs only `teardown`. `file` is a fleet file whose first three users stand for ana, ben and
 * the chief. With `wifi` they meet through `keyup serve`; without, over a stand-in for ESP-NOW.
 * Everything is encrypted.
 */
export async function startFleet(t, folder, file, { size, creation } = {}) {
  const sipPort = freePorts(40);
  const path = join(folder, "fleet.yaml");
  const server = file.wifi && `${LOOPBACK}:${sipPort}`;
  writeFileSync(path, JSON.stringify({ ...file, server }, undefined, 1));
  makeSecrets(path);
  const fleet = readFleet(path);
  const [own, ...others] = [...fleet.users.values()].slice(0, 3).map((user, index) => {
    const { settings, ...rest } = provisioningFor(fleet, user);
    return { ...rest, settings: { ...settings, localPort: sipPort + 10 * (index + 1) } };
  });
  const air = file.wifi ? undefined : await startAir(t);
  const config = { probe: { relayPort: air?.port } };
  writeFileSync(join(folder, "settings.bin"), settingsPartition(own));
  const data = { "*": join(folder, "settings") };
  const library = await buildForMcsim(folder, { config, creation, data });
  if (file.wifi) await once(startKeyup(t, ["serve", path]).stdout.resume(), "data");
  const [ben, chief] = others.map(({ settings }, index) => {
    const ports = nodePorts();
    const link = air
      ? new BroadcastLink(air.radio(), ports.clock, `10.0.0.${index + 2}`)
      : ports.link;
    const board = new VirtualBoard({ ...ports, link });
    t.teardown(() => {
      board.powerOff();
      ports.close();
    });
    return nodeHandset(board, settings);
  });
  const ana = await Mcsim.start(folder, library, size);
  t.teardown(() => ana.close());
  await Promise.all([ana, ben, chief].map((handset) => handset.shows("idle")));
  return { ana, ben, chief, library, name: own.settings.name };
}

/** ana talks, listens, is queued, is granted, and is overridden. `look` is awaited in each state. */
export async function contest({ ana, ben, chief }, look) {
  const reach = async (shows) => {
    await ana.shows(shows);
    await look(shows);
  };
  ana.finger("down");
  await reach("talking");
  ana.finger("up");
  await Promise.all([reach("idle"), ben.shows("idle")]);
  ben.ptt.press();
  await reach("listening");
  ana.finger("down");
  await reach("queued");
  ben.ptt.release();
  await Promise.all([ana.shows("talking"), chief.shows("listening")]);
  chief.ptt.press();
  await reach("overridden");
  ana.finger("up");
  chief.ptt.release();
  await Promise.all([ana, ben, chief].map((handset) => handset.shows("idle")));
}

const KEY_X = { down: 50, menu: 160, up: 270 };

/** Touches keys of the large screen. */
export async function tap(ana, ...keys) {
  for (const key of keys) {
    const before = ana.screen;
    ana.finger(`touch ${KEY_X[key]} 220`);
    await ana.until(`the ${key} key`, () => ana.screen !== before);
    await sleep(50);
    ana.finger("lift");
    await sleep(100);
  }
}

function nodeHandset(board, settings) {
  const handset = new Handset(board, settings);
  const peer = { handset, board, ptt: board.buttons.ptt, audibleBlocks: 0, shows, until };
  board.audio.microphone.source = (block, count, at) => {
    for (let i = 0; i < count; i++) block[i] = 8000 * Math.sin((at + i) / 2);
  };
  board.audio.loudspeaker.onSound = (block, count) => {
    if (block.subarray(0, count).some((sample) => sample > 4000)) peer.audibleBlocks++;
  };
  async function until(what, holds) {
    for (let waitedMs = 0; !holds(); waitedMs += 20) {
      if (waitedMs > 30000) throw new Error(`${settings.name} waited for ${what}`);
      await sleep(20);
    }
  }
  function shows(wanted) {
    return until(wanted, () => board.screen?.shows === wanted);
  }
  return peer;
}

/** Every frame reaches every other radio. That of mcsim is wherever its frames come from. */
async function startAir(t) {
  const socket = createSocket("udp4").bind(0, LOOPBACK);
  await once(socket, "listening");
  const radios = [];
  let mcsimPort = 0;
  const spread = (frame, from) => {
    for (const radio of radios) if (radio !== from) setImmediate(radio.hear, frame);
  };
  socket.on("message", (frame, { port }) => {
    mcsimPort = port;
    spread(frame);
  });
  t.teardown(() => socket.close());
  function radio() {
    const waiting = [];
    const self = {
      start(onReadable) {
        self.hear = (frame) => {
          waiting.push(frame);
          onReadable();
        };
      },
      read: (into) => waiting.shift()?.copy(into) ?? 0,
      send: (bytes, length) => {
        const frame = Buffer.from(bytes.subarray(0, length));
        spread(frame, self);
        if (mcsimPort) socket.send(frame, mcsimPort, LOOPBACK);
      },
    };
    radios.push(self);
    return self;
  }
  return { port: socket.address().port, radio };
}
