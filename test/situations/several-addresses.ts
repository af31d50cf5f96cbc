// What several-addresses.test.ts runs in its namespace.
import { spawnSync } from "node:child_process";
import { crew, SECRETS } from "../support/call-rig.js";
import { keyup } from "../support/cli.js";
import { level, startServer, until } from "../support/real-sockets.js";
import { usrpGateway } from "../support/usrp-gateway.js";

function handsetOf(server, name, address, toneHz) {
  const settings = { server: { address, port: server.port } };
  return server.handset(name, { address: "192.0.2.50", settings, toneHz });
}

export async function talkAcrossAddresses(t) {
  const fleet = crew(SECRETS, { server: "192.0.2.11" });
  const server = await startServer(t, fleet, ["--host", "0.0.0.0"]);
  const ana = handsetOf(server, "ana", "192.0.2.11", 400);
  const ben = server.handset("ben", {
    settings: { server: { address: "127.0.0.1", port: server.port } },
  });
  await until(() => ana.shows === "idle" && ben.shows === "idle");
  ana.press();
  await until(() => level(ben, 400) > 7000);

  spawnSync("ip", ["addr", "add", "192.0.2.12/24", "dev", "lo"]);
  const settings = { server: { address: "192.0.2.12", port: server.port } };
  const cy = server.handset("cy", { address: "192.0.2.51", settings });
  await until(() => level(cy, 400) > 7000, 40_000);

  const shows = [ana.shows, ben.shows, cy.shows];
  const second = keyup(["serve", server.path, "--host", "0.0.0.0", "--port", `${server.port}`]);
  return { shows, second: [second.status, second.stderr] };
}

export async function hearLoopbackGateway(t) {
  const { ana } = crew(SECRETS).users;
  const gateway = { address: "127.0.0.1", port: 34001, localPort: 32001 };
  const users = { ana, lee: { radio: "lmr" } };
  const groups = { ops: { members: ["ana", "lee"], gateway } };
  const server = await startServer(t, { users, groups }, ["--host", "192.0.2.10"]);
  const listener = handsetOf(server, "ana", "192.0.2.10");
  await until(() => listener.shows === "idle");
  usrpGateway(t, 34001, 32001).key();
  await until(() => level(listener, 900) > 7000);
  return listener.shows;
}
