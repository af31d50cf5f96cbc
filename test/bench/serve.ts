// `keyup serve` under 500 handsets, in the clear, encrypted and under a flood.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { withKeys } from "../support/keyed-fleet.js";
import { fleetOf } from "./fleets.js";
import { startFlood } from "./flood.js";
import { inFull, shareWithin } from "./row.js";
import { BareClient, KeyupClient } from "./serve-clients.js";
import { bareServer, CORES, keyupServer, SIZE, summary, underLoad } from "./serve-rig.js";

const GROUPS = 25;
const MEASURED_MS = 30000;

export function bare({ measuredMs = MEASURED_MS } = {}) {
  const clientOf = (...args) => new BareClient(...args);
  return underLoad({ groupCount: GROUPS, measuredMs, start: bareServer, clientOf });
}

/** Every user has a password. */
export function keyup({
  groupCount = GROUPS,
  keyed = false,
  flooded = false,
  measuredMs = MEASURED_MS,
} = {}) {
  const file = withKeys(fleetOf(groupCount, SIZE));
  if (!keyed) for (const user of Object.values(file.users)) delete user.key;
  const fleet = fleetFrom(file);
  const users = [...fleet.users.values()];
  const flood = (link, serverPort, clients) =>
    startFlood(link, serverPort + 10, {
      fleet,
      serverPort,
      ssrcs: clients.map(({ ssrc }) => ssrc),
    });
  return underLoad({
    groupCount,
    measuredMs,
    start: keyupServer(file),
    clientOf: (ports, group, place, at) =>
      new KeyupClient(ports, fleet, users[group * SIZE + place], {
        ...at,
        checksVoice: place === 0,
      }),
    flood: flooded ? flood : undefined,
  });
}

export async function measure() {
  const baseline = `a bare UDP fan-out: ${summary(await bare())}`;
  const rowOf = (measure, outcome) => ({
    measure,
    target: "no voice lost; 99 % of grants within 10 ms",
    result: summary(outcome),
    baseline,
    met:
      outcome.isFull && outcome.heard === outcome.due && shareWithin(outcome.grantsMs, 10) >= 0.99,
  });
  const clear = await keyup();
  const flooded = await keyup({ flooded: true });
  const keyed = await keyup({ keyed: true });
  const fewer = await keyup({ groupCount: 12, keyed: true, flooded: true });
  const cores = CORES ? "one core" : "not pinned to a core";
  const underFlood = ({ floodRate }) => `under a flood of ${inFull(floodRate)} datagrams a second`;
  return [
    rowOf(`\`keyup serve\`, 500 handsets in 25 talking groups, ${cores}`, clear),
    rowOf(`The same ${underFlood(flooded)}`, flooded),
    rowOf("Encrypted, with no flood", keyed),
    rowOf(`Encrypted, 240 handsets in 12 talking groups, ${underFlood(fewer)}`, fewer),
  ];
}
