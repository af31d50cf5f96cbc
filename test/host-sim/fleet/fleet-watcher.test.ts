import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { FleetWatcher } from "../../../host-sim/fleet/fleet-watcher.js";
import { readingOf } from "../../../host-sim/fleet/reading.js";
import { crew } from "../../support/call-rig.js";
import { until } from "../../support/real-sockets.js";
import { scratch } from "../../support/scratch.js";

test("a save between the first reading and the start of the watch is not missed", async (t) => {
  const path = join(scratch(t), "fleet.json");
  writeFileSync(path, JSON.stringify(crew()));
  const first = readingOf(path);
  // A file's date is coarser than the clock.
  await sleep(20);
  writeFileSync(path, JSON.stringify(crew([], { codec: "g722" })));
  const readings = [];
  const watcher = new FleetWatcher(path, first, (reading) => readings.push(reading));
  t.teardown(() => watcher.close());
  t.is((await until(() => readings[0], 60_000)).fleet.codec, "g722");
});
