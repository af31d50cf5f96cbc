// A server as a process on one core, with this process on another as its handsets. A grant is timed
// at the client, so the client's own delays count against the server.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { nodePorts } from "../../host-sim/sockets/node-ports.js";
import { FRAME_MS } from "../../src/wire/rtp.js";
import { freePorts, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { percentile } from "../support/signals.js";
import { KEYUP } from "./built.js";
import { FLOOD_SENDERS } from "./flood.js";
import { inFull, percent } from "./row.js";
import { talk } from "./serve-load.js";

export const SIZE = 20;
const PORTS_EACH = 6;
const WARM_UP_MS = 3000;
const BARE = fileURLToPath(new URL("bare-fan-out.mjs", import.meta.url));

const OWN_CORES = /list: (\S+)/.exec(
  spawnSync("taskset", ["-cp", `${process.pid}`]).stdout ?? "",
)?.[1];
/** The first and last cores that this process may use, where `taskset` can keep the two apart. */
export const CORES = /^(\d+)\D(?:.*\D)?(\d+)$/.exec(OWN_CORES ?? "")?.slice(1);

const pin = (pid, cores) => cores && spawnSync("taskset", ["-acp", cores, `${pid}`]);

export function cpuMsOf(pid) {
  if (process.platform !== "linux") return Number.NaN;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15);
  return 10 * (Number(user) + Number(system));
}

async function startNode(t, args) {
  const server = spawn(process.execPath, args, { stdio: ["ignore", "pipe", 2] });
  const closed = once(server, "close");
  t.teardown(() => server.kill() && closed);
  await Promise.race([once(server.stdout, "data"), closed]);
  server.stdout.resume();
  return server;
}

export const bareServer = (t, port) => startNode(t, [BARE, `${port}`]);

export const keyupServer = (fleetFile) => (t, port) => {
  const path = join(scratch(t), "fleet.json");
  writeFileSync(path, JSON.stringify(fleetFile));
  return startNode(t, [KEYUP, "serve", path, "--port", `${port}`]);
};

/**
 * Starts a server, joins a client for each place in each group, and has them all talk. `start` is
 * given something to `teardown` with, as a test is, and a port, and gives the server's `pid`.
 */
export async function underLoad({ groupCount, measuredMs, start, clientOf, flood = undefined }) {
  const serverPort = freePorts(10 + FLOOD_SENDERS + groupCount * SIZE * PORTS_EACH);
  const undo = [() => pin(process.pid, OWN_CORES)];
  const teardown = (step) => undo.unshift(step);
  try {
    const { pid } = await start({ teardown }, serverPort);
    pin(pid, CORES?.[0]);
    pin(process.pid, CORES?.[1]);
    const ports = nodePorts();
    teardown(() => ports.close());
    const groups = [];
    // A group at a time: on a busy machine, 500 at once would bury this process in their retries.
    for (let group = 0; group < groupCount; group++) {
      const members = Array.from({ length: SIZE }, (_, place) => {
        const localPort = serverPort + 10 + FLOOD_SENDERS + (group * SIZE + place) * PORTS_EACH;
        const client = clientOf(ports, group, place, { serverPort, localPort });
        teardown(() => client.close?.());
        return client;
      });
      await until(() => members.every(({ ready }) => ready), 60000);
      groups.push(members);
    }
    await sleep(1000);
    const stopFlood = flood?.(ports.link, serverPort, groups.flat());
    teardown(() => stopFlood?.());
    await talk(groups, WARM_UP_MS);
    const [startMs, cpuBeforeMs] = [performance.now(), cpuMsOf(pid)];
    const outcome = await talk(groups, measuredMs);
    const cpuMs = cpuMsOf(pid) - cpuBeforeMs;
    const busy = cpuMs / (performance.now() - startMs);
    // With fewer packets, the clients fell behind or were not granted, and the load was not full.
    const isFull = outcome.due >= (0.93 * groupCount * (SIZE - 1) * measuredMs) / FRAME_MS;
    return { ...outcome, cpuMs, busy, isFull, floodRate: stopFlood?.() };
  } finally {
    for (const step of undo) await step();
  }
}

export function summary({ grantsMs, due, heard, cpuMs, busy }) {
  const answered = grantsMs.filter(Number.isFinite);
  const [medianMs, slowMs] = [0.5, 0.99].map((share) => percentile(answered, share)?.toFixed(1));
  const unanswered = grantsMs.length - answered.length;
  const eachUs = ((1000 * cpuMs) / heard).toFixed(1);
  return [
    `${inFull(due - heard)} of ${inFull(due)} packets lost`,
    answered.length > 0 &&
      `99 % of ${inFull(answered.length)} grants within ${slowMs} ms, median ${medianMs}`,
    unanswered > 0 && `${inFull(unanswered)} requests not granted`,
    !Number.isNaN(busy) && `${percent(busy, 0)} of a core`,
    !Number.isNaN(busy) && heard > 0 && `${eachUs} µs for each packet relayed`,
  ]
    .filter(Boolean)
    .join("; ");
}
