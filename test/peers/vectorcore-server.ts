// An installed vectorcore, which is another make of MCPTT server, on loopback.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { freePorts, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { start } from "./program.js";

export const VECTORCORE = process.env.KEYUP_VECTORCORE;

/** Each listener that is left out would bind every interface. */
function configFor(port) {
  const at = (offset) => `${LOOPBACK}:${port + offset}`;
  return {
    sip: {
      mode: "standalone",
      udp_listen: at(0),
      tcp_listen: at(0),
      advertise_host: LOOPBACK,
      advertise_port: port,
    },
    api: { listen: at(1) },
    cms: { enabled: true, listen: at(2) },
    kms: { enabled: false, listen: at(3) },
    media: {
      enabled: true,
      listen_host: LOOPBACK,
      audio_port: port + 4,
      rtcp_port: port + 5,
      floor_control_port: port + 6,
      floor_auto_grant: true,
    },
    database: { driver: "sqlite", dsn: ":memory:" },
    log: { file: "log", level: "info" },
  };
}

/**
 * Starts it with an empty database, and gives it the users and groups of a fleet that has been read.
 * `ofGroups` is added to each group's record.
 */
export async function startVectorcore(t, fleet, { port = freePorts(), ofGroups = {} } = {}) {
  const config = join(scratch(t), "config.json");
  writeFileSync(config, JSON.stringify(configFor(port)));
  const server = start(t, VECTORCORE, ["-c", config]);
  const api = async (path, record) => {
    const response = await fetch(`http://${LOOPBACK}:${port + 1}/api/v1/${path}`, {
      method: record ? "POST" : "GET",
      headers: { "content-type": "application/json", connection: "close" },
      body: record && JSON.stringify(record),
    });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  };
  await until(() => api("users").catch(() => undefined)).catch(() => {
    throw new Error(`vectorcore did not start: ${server.output}`);
  });

  const ids = new Map();
  for (const user of fleet.users.values()) {
    const { name, uri, sipUri = uri } = user;
    const record = { impi: name, impu: sipUri, mcptt_id: uri, display_name: name, enabled: true };
    ids.set(user, (await api("users", { ...record, allow_emergency_call: true })).id);
  }
  for (const { name, uri, call, members } of fleet.groups.values()) {
    const { id } = await api("groups", {
      uri,
      display_name: name,
      description: "",
      enabled: true,
      chat_group: call !== "prearranged",
      allow_emergency_call: true,
      ...ofGroups,
    });
    for (const user of members) {
      const { priority } = user;
      await api("memberships", { user_id: ids.get(user), group_id: id, role: "", priority });
    }
  }
  return Object.assign(server, { port, api });
}
