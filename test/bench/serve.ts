// `keyup serve` as a process on one core, with this process on another as 500 handsets. A grant is
// timed at the client, so the client's own delays count against the server.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { nodePorts } from "../../host-sim/sockets/node-ports.js";
import { FRAME_MS } from "../../src/wire/rtp.js";
import { withKeys } from "../support/keyed-fleet.js";
import { freePorts, until } from "../support/real-sockets.js";
import { percentile } from "../support/signals.js";
import { KEYUP } from "./built.js";
import { fleetOf } from "./fleets.js";
import { FLOOD_SENDERS, startFlood } from "./flood.js";
import { inFull, percent, shareWithin } from "./row.js";
import { inScratch } from "./scratch-folder.js";
import { BareClient, KeyupClient } from "./serve-clients.js";
import { talk } from "./serve-load.js";

const GROUPS = 25;
const SIZE = 20;
const PORTS_EACH = 6;
const WARM_UP_MS = 3000;
const MEASURED_MS = 30000;
/** With fewer packets for each group, the clients fell behind and the load was not the full one. */
const FULL_LOAD = (0.95 * (SIZE - 1) * MEASURED_MS) / FRAME_MS;
const BARE = fileURLToPath(new URL("bare-fan-out.mjs", import.meta.url));

const OWN_CORES = /list: (\S+)/.exec(
  spawnSync("taskset", ["-cp", `${process.pid}`]).stdout ?? "",
)?.[1];
/** The first and last cores that this process may use, where `taskset` can keep the two apart. */
const CORES = /^(\d+)\D(?:.*\D)?(\d+)$/.exec(OWN_CORES ?? "")?.slice(1);

const pin = (pid, cores) => cores && spawnSync("taskset", ["-acp", cores, `${pid}`]);

function cpuMsOf(pid) {
  if (process.platform !== "linux") return Number.NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15);
  return 10 * (Number(user) + Number(system));
}

/** Starts a server, joins a client for each place in each group, and has them all talk. */
async function underLoad({ groupCount = GROUPS, argumentsOf, clientOf, flood }) {
  const serverPort = freePorts(10 + FLOOD_SENDERS + GROUPS * SIZE * PORTS_EACH);
  const server = spawn(process.execPath, argumentsOf(serverPort), { stdio: ["ignore", "pipe", 2] });
  const closed = once(server, "close");
  const ports = nodePorts();
  let stopFlood: (() => number) | undefined;
  try {
    await Promise.race([once(server.stdout, "data"), closed]);
    server.stdout.resume();
    pin(server.pid, CORES?.[0]);
    pin(process.pid, CORES?.[1]);
    const groups = [];
    // A group at a time: on a busy machine, 500 at once would bury this process in their retries.
    for (let group = 0; group < groupCount; group++) {
      const members = Array.from({ length: SIZE }, (_, place) => {
        const localPort = serverPort + 10 + FLOOD_SENDERS + (group * SIZE + place) * PORTS_EACH;
        return clientOf(ports, group, place, { serverPort, localPort });
      });
      await until(() => members.every(({ ready }) => ready));
      groups.push(members);
    }
    await sleep(1000);
    stopFlood = flood?.(ports.link, serverPort, groups.flat());
    await talk(groups, WARM_UP_MS);
    const [startMs, cpuMs] = [performance.now(), cpuMsOf(server.pid)];
    const outcome = await talk(groups, MEASURED_MS);
    const busy = (cpuMsOf(server.pid) - cpuMs) / (performance.now() - startMs);
    const isFull = outcome.due >= groupCount * FULL_LOAD;
    return { ...outcome, busy, isFull, floodRate: stopFlood?.() };
  } finally {
    stopFlood?.();
    ports.close();
    server.kill();
    await closed;
    pin(process.pid, OWN_CORES);
  }
}

export function bare() {
  return underLoad({
    argumentsOf: (port) => [BARE, `${port}`],
    clientOf: (...args) => new BareClient(...args),
  });
}

/** Every user has a password. */
export function keyup({ groupCount = GROUPS, keyed = false, flooded = false } = {}) {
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
  return inScratch((folder) => {
    const path = join(folder, "fleet.json");
    writeFileSync(path, JSON.stringify(file));
    return underLoad({
      groupCount,
      argumentsOf: (port) => [KEYUP, "serve", path, "--port", `${port}`],
      clientOf: (ports, group, place, at) =>
        new KeyupClient(ports, fleet, users[group * SIZE + place], {
          ...at,
          checksVoice: place === 0,
        }),
      flood: flooded ? flood : undefined,
    });
  });
}

export function summary({ grantsMs, due, heard, busy }) {
  const [medianMs, slowMs] = [0.5, 0.99].map((share) => percentile(grantsMs, share).toFixed(1));
  const cpu = Number.isNaN(busy) ? "" : `; ${percent(busy, 0)} of a core`;
  return (
    `${inFull(due - heard)} of ${inFull(due)} packets lost; 99 % of ${inFull(grantsMs.length)} ` +
    `grants within ${slowMs} ms, median ${medianMs}${cpu}`
  );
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
