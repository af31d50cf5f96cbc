import { testInEmulator } from "../support/sdk.js";
import { CALLS, startFleet, TONES_HZ } from "./fleet.js";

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
    t.notRegex(log, /not authentic|malformed|crash: (?!none)/);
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
  for (const group of ["direct", "ops"]) {
    ana.gesture("next-group");
    await ana.logs(new RegExp(`service: .* in ${group}`));
  }
  ana.restoreWifi();
  await ana.logs(/link: up/);
  await ana.logs(/service: ready in ops/);
  await turnEach(fleet);
  t.is(ana.log.filter((line) => /boot: after/.test(line)).length, 1);
});

testInEmulator("with no memory left it loses packets, and then talks on", async (t) => {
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
