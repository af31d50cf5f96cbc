import { readFileSync, writeFileSync } from "node:fs";
import { until } from "../support/real-sockets.js";
import { testInEmulator } from "../support/sdk.js";
import { PATIENCE_MS } from "./ear.js";
import { CALLS, startBoard, startFleet, TONES_HZ } from "./fleet.js";

const FLEET = CALLS["Through the server"];
const [ANA, BEN] = TONES_HZ;

testInEmulator("with no settings it says that it needs them", async (t) => {
  const board = await startBoard(t);
  t.regex(await board.logs(/settings: /), /Needs settings/);
});

testInEmulator("a new group arrives over the air, and outlives a power cut", async (t) => {
  const rig = await startFleet(t, FLEET);
  const file = JSON.parse(readFileSync(rig.path, "utf8"));
  file.groups = { "Équipe 🚒": { members: ["ana"] }, ...file.groups };
  writeFileSync(rig.path, JSON.stringify(file));
  await rig.ana.logs(/update: restarting for new settings/);
  await rig.ana.logs(/update: keeping the new settings/);
  await until(() => rig.serverLog.includes("ana runs the new settings"), PATIENCE_MS);
  await rig.ana.cutPower();
  await rig.ana.powerOn();
  await rig.ana.logs(/boot: after power-on/);
  t.regex(await rig.ana.logs(/service: ready/), /in ops/);
  await rig.ana.nextGroup("Équipe 🚒");
  await rig.ana.logs(/service: ready in Équipe 🚒/);
});

testInEmulator("settings that name the wrong network are given up", async (t) => {
  const rig = await startFleet(t, FLEET);
  const file = JSON.parse(readFileSync(rig.path, "utf8"));
  writeFileSync(rig.path, JSON.stringify({ ...file, wifi: { ssid: "Elsewhere" } }));
  await rig.ana.logs(/update: trying new settings/);
  await rig.ana.waits(30_000);
  await rig.ana.logs(/update: no service with the new settings/);
  await rig.ana.logs(/update: went back to the earlier settings/);
  t.regex(await rig.ana.logs(/service: ready/), /in ops/);
});

testInEmulator("the largest fleet takes no more of the heap than the smallest", async (t) => {
  const long = (name) => name.padEnd(110, "x");
  const heapOf = async (userCount, groupCount) => {
    const names = Array.from({ length: userCount }, (_, index) => long(`user${index}`));
    // Those who talk are the last that a search of the members finds.
    const group = { members: names.toReversed(), mode: "off-network" };
    const groups = Array.from({ length: groupCount }, (_, index) => [long(`g${index}`), group]);
    const file = {
      wifi: FLEET.wifi,
      users: Object.fromEntries(names.map((name) => [name, {}])),
      groups: Object.fromEntries(groups),
    };
    // QEMU takes so long over each read of flash that by the desktop's clock all would be too late.
    const rig = await startFleet(t, file, { countsInstructions: true });
    const [board, other] = names.map((name) => rig[name]);
    await board.measure();
    other.press();
    await board.hears(BEN);
    other.release();
    await board.logs(/floor: idle/);
    board.press();
    await other.hears(ANA);
    board.release();
    const { longestTurn } = await board.measure();
    t.log(`With ${userCount} members the longest turn was ${longestTurn} instructions`);
    await board.nextGroup(long("g1"));
    await board.waits(2000);
    const { heap } = await board.measure();
    // The XS heap cannot grow, so a fleet that was too much for it would end in a crash.
    t.false(board.log.some((line) => line.includes("after a crash")));
    await board.cutPower();
    return heap;
  };
  const [smallest, largest] = [await heapOf(3, 2), await heapOf(100, 64)];
  t.log(`Heap in use: ${smallest} and ${largest} bytes`);
  // The buffers of the Wi-Fi driver come and go.
  t.true(largest < smallest + 4096);
});
