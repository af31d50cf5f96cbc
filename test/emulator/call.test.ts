import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { keyup } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { testInEmulator } from "../support/sdk.js";
import { CALLS, freeServerAddress, startFleet, startFleetAt, TONES_HZ, WIFI } from "./fleet.js";

const [ANA, BEN, CHIEF] = TONES_HZ;
const ON_NETWORK = CALLS["Through the server"];

async function turnEach({ ana, ben }) {
  ana.press();
  await ben.hears(ANA);
  ana.release();
  await ana.logs(/floor: idle/);
  ben.press();
  await ana.hears(BEN);
  ben.release();
}

for (const [where, file] of Object.entries(CALLS)) {
  testInEmulator(`${where}: it joins, listens, talks and is overridden, encrypted`, async (t) => {
    const { ana, ben, chief, fleet } = await startFleet(t, file);
    ben.press();
    await ana.hears(BEN);
    ben.release();
    await ana.logs(/floor: taken by sip:ben/);
    await ana.logs(/floor: idle/);
    ana.press();
    await Promise.all([ben.hears(ANA), chief.hears(ANA)]);
    chief.press();
    await Promise.all([ana.hears(CHIEF), ben.hears(CHIEF)]);
    const log = ana.log.join("\n");
    t.regex(log, /call: group sip:ops.*, encrypted/);
    t.notRegex(log, /malformed|crash: (?!none)/);
    // Off-network, what a member sends before it has been greeted is counted so.
    if (file.server) t.notRegex(log, /not authentic/);
    const { password, key } = fleet.users.get("ana");
    for (const secret of [password, key].filter(Boolean)) t.false(log.includes(secret));
    const own = ana.network.sent.filter(({ source }) => source.port > 1023);
    t.is(own.length > 50, file.wifi !== undefined);
    for (const { dscp, ttl, destination } of own) {
      t.is(dscp, 46);
      if (destination.address.startsWith("239.")) t.is(ttl, 255);
    }
  });
}

testInEmulator(
  "the starter fleet needs only a network and a server to make its calls",
  async (t) => {
    const folder = scratch(t);
    t.is(keyup(["init", folder]).status, 0);
    const path = join(folder, "fleet.yaml");
    const edited = readFileSync(path, "utf8")
      .replace(/^# server: .*/m, `server: ${freeServerAddress()}`)
      .replace(/^# wifi: \{ ssid: "[^"]*"/m, `wifi: { ssid: "${WIFI.ssid}"`);
    writeFileSync(path, edited);
    const fleet = await startFleetAt(t, path);
    const { ana, ben, cy } = fleet;
    await turnEach(fleet);
    await ana.logs(/floor: taken by sip:ben/);
    await ana.logs(/floor: idle/);
    ana.press();
    await cy.hears(ANA);
    cy.press();
    await Promise.all([ana.hears(CHIEF), ben.hears(CHIEF)]);
    t.regex(ana.log.join("\n"), /call: group sip:ops@fleet.example.*722.*encrypted/);
  },
);

testInEmulator("it loses Wi-Fi, opens sockets without it, and comes back", async (t) => {
  const { members } = ON_NETWORK.groups.ops;
  const direct = { members, mode: "off-network" };
  const fleet = await startFleet(t, { ...ON_NETWORK, groups: { ops: { members }, direct } });
  const { ana } = fleet;
  ana.loseWifi();
  await ana.logs(/link: down/);
  ana.press();
  await ana.waits(300);
  ana.release();
  await ana.nextGroup("direct");
  await ana.nextGroup("ops");
  ana.restoreWifi();
  await ana.logs(/link: up/);
  await ana.logs(/service: ready in ops/);
  await turnEach(fleet);
  t.is(ana.log.filter((line) => /boot: after/.test(line)).length, 1);
});

testInEmulator("with no memory for packets it loses them, and then talks on", async (t) => {
  const { ana, ben } = await startFleet(t, ON_NETWORK);
  ana.press();
  await ben.hears(ANA);
  ana.hoardMemory(true);
  await ana.waits(300);
  ana.hoardMemory(false);
  await ana.logs(/dropped: .*unsent/);
  await ben.hears(ANA);
  t.is(ana.log.filter((line) => /boot: after/.test(line)).length, 1);
});
