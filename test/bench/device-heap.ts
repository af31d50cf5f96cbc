// The firmware's heap in mcsim, in real time. It needs the Moddable SDK:
//   npx tsx test/bench/device-heap.ts [on-network|off-network|largest] [MINUTES]
// The heap is cut to three quarters of what the manifest pins and cannot grow, so getting through
// shows that a quarter stayed free even between measurements.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SLOT_BYTES } from "../../host-sim/device/link.js";
import { MAX_CALLABLE_ID_BYTES, MAX_GROUPS_PER_HANDSET } from "../../host-sim/device/provision.js";
import { buildFolder } from "../../host-sim/device/stage.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { mcsimLacks } from "../support/mcsim.js";
import { contest, startFleet, tap, USERS } from "../support/mcsim-fleet.js";

const WIFI = { ssid: "bench" };
const MEMBERS = Object.keys(USERS);
const FLEETS = {
  "on-network": () => ({ wifi: WIFI, users: USERS, groups: groupsOf(["ops", "rescue"], MEMBERS) }),
  "off-network": () => ({
    users: USERS,
    groups: groupsOf(["ops", "rescue"], MEMBERS, "off-network"),
  }),
  largest,
};

/** As many groups as a handset takes, of both kinds, and the longest names that it can call. */
function largest() {
  const long = (name) => name.padEnd(MAX_CALLABLE_ID_BYTES - "sip:@fleet.example".length, "x");
  const users = Object.fromEntries(MEMBERS.map((name) => [long(name), USERS[name]]));
  for (let count = MEMBERS.length; count < 100; count++) users[long(`user${count}`)] = {};
  const names = Array.from({ length: MAX_GROUPS_PER_HANDSET }, (_, index) => long(`group${index}`));
  const groups = groupsOf(names, Object.keys(users));
  groups[names[1]].mode = "off-network";
  return { wifi: WIFI, users, groups };
}

function groupsOf(names, members, mode = "on-network") {
  return Object.fromEntries(names.map((name) => [name, { members, mode, queue: 32 }]));
}

/** A contest for the floor, a private call if there is a server, and a trip through the menu. */
async function round(fleet, hasServer) {
  const { ana, ben, name } = fleet;
  await contest(fleet, (shows) => sleep(shows === "idle" ? 500 : 2000));
  if (hasServer) {
    ben.handset.perform({ do: "call", user: name });
    await ana.until("the call", () => ana.screen.badges.includes("PRIVATE"));
    await ben.until("the answer", () => ben.board.screen.headline === "READY");
    ben.ptt.press();
    await ana.shows("listening");
    await sleep(2000);
    ben.ptt.release();
    await ana.shows("idle");
    ben.handset.perform({ do: "hangUp" });
    await ana.until("the end of the call", () => ana.screen.badges.length === 0);
  }
  for (const key of ["down", "up"]) {
    await tap(ana, "menu", "menu", key, "menu");
    await ana.shows("idle");
  }
  await tap(ana, "down", "up");
  await ana.until("the notice to go", () => ana.screen.lines.length === 0);
  await sleep(3000);
}

const [kind = "on-network", minutes = "30"] = process.argv.slice(2);
if (!(kind in FLEETS) || !(Number(minutes) > 0) || mcsimLacks()) {
  console.error(
    mcsimLacks() ? `This needs ${mcsimLacks()}.` : "See the top of this file for usage.",
  );
  process.exit(2);
}
const pinned = JSON.parse(readFileSync(join(PACKAGE_ROOT, "manifest.json"), "utf8")).creation;
const creation = {
  chunk: { initial: 0.75 * pinned.chunk.initial },
  heap: { initial: 0.75 * pinned.heap.initial },
  stack: 0.75 * pinned.stack,
};
const folder = buildFolder();
const teardowns = [() => rmSync(folder, { recursive: true, force: true })];
process.on("exit", () => {
  for (const teardown of teardowns.reverse()) teardown();
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

const file = FLEETS[kind]();
const fleet = await startFleet({ teardown: (step) => teardowns.push(step) }, folder, file, {
  creation,
});
const rests = [];
const startMs = performance.now();
while (performance.now() - startMs < Number(minutes) * 60000) {
  await round(fleet, file.wifi !== undefined);
  rests.push(fleet.ana.heap);
  const seconds = Math.round((performance.now() - startMs) / 1000);
  console.error(`round ${rests.length}, ${seconds} s: at rest ${JSON.stringify(fleet.ana.heap)}`);
}

const most = (heaps, what) => Math.max(...heaps.map((heap) => heap[what]));
const half = Math.ceil(rests.length / 2);
const rows = { slots: pinned.heap.initial, chunkBytes: pinned.chunk.initial, stack: pinned.stack };
const table = Object.entries(rows).map(([what, size]) => ({
  what,
  "at rest, first half": most(rests.slice(0, half), what),
  "at rest, second half": most(rests.slice(-half), what),
  peak: most(fleet.ana.heaps, what),
  pinned: size,
}));
console.log(`${kind}: ${rests.length} rounds in ${minutes} minutes`);
console.table(table);
console.log(
  `At most ${SLOT_BYTES * (table[0].peak + table[2].peak) + table[1].peak} bytes on a 32-bit device.`,
);
// What is alive at rest varies by a few slots with the moment of the measurement.
const grew =
  rests.length >= 4 &&
  table.some((row) => row["at rest, second half"] > 1.01 * row["at rest, first half"]);
if (grew) console.error("The heap grew.");
process.exit(grew ? 1 : 0);
