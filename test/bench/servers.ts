// `keyup serve` and vectorcore, one after the other, under the same clients and the same talk.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { startVectorcore, VECTORCORE } from "../peers/vectorcore-server.js";
import { percentile } from "../support/signals.js";
import { fleetOf } from "./fleets.js";
import { KeyupClient } from "./serve-clients.js";
import { keyupServer, SIZE, summary, underLoad } from "./serve-rig.js";

const GROUP_COUNTS = [1, 5, 25];
const MEASURED_MS = 10000;

/** With no keys or passwords, and an address for each handset, as vectorcore needs. */
export async function compare(groupCount) {
  const file = fleetOf(groupCount, SIZE);
  const fleet = fleetFrom(file);
  const users = [...fleet.users.values()];
  const clientOf = (ports, group, place, at) =>
    new KeyupClient(ports, fleet, users[group * SIZE + place], {
      ...at,
      address: `127.0.${group + 1}.${place + 1}`,
      checksVoice: place === 0,
    });
  const load = { groupCount, measuredMs: MEASURED_MS, clientOf };
  const ours = await underLoad({ ...load, start: keyupServer(file) });
  const start = (t, port) => startVectorcore(t, fleet, { port });
  return { ours, theirs: await underLoad({ ...load, start }) };
}

/** Lower is better in each. */
const costsOf = ({ grantsMs, due, heard, cpuMs }) => [
  percentile(grantsMs, 0.5),
  due > 0 ? 1 - heard / due : 1,
  cpuMs / heard,
];

export async function measure() {
  if (!VECTORCORE) {
    return [
      { measure: "Beside vectorcore", result: "skipped: KEYUP_VECTORCORE must name its mcxas" },
    ];
  }
  const rows = [];
  for (const groupCount of GROUP_COUNTS) {
    const { ours, theirs } = await compare(groupCount);
    const limits = costsOf(theirs);
    rows.push({
      measure: `\`keyup serve\`, ${groupCount * SIZE} handsets in talking groups of ${SIZE}`,
      target: "no worse in median grant, voice lost or processor time",
      result: summary(ours),
      baseline: `vectorcore: ${summary(theirs)}`,
      met: costsOf(ours).every((cost, index) => !(cost > limits[index])),
    });
  }
  return rows;
}
