// What changing-addresses.test.ts runs in its namespaces.
import { execFile, execFileSync, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { UdpLink } from "../../host-sim/sockets/udp-link.js";
import { live, visit } from "../host-sim/console/client.js";
import { crew, SECRETS } from "../support/call-rig.js";
import { level, startServer, until } from "../support/real-sockets.js";

const EVERYWHERE = ["--host", "0.0.0.0"];
const ip = (words) => execFileSync("ip", words.split(" "));
const output = async (...command) => (await promisify(execFile)(...command)).stdout.trim();

const BROWSE = `
import queue, zeroconf
zc = zeroconf.Zeroconf(interfaces=["192.0.2.10"])
names = queue.Queue()
zeroconf.ServiceBrowser(zc, "_keyup._udp.local.", handlers=[lambda name, **_: names.put(name)])
info = zc.get_service_info("_keyup._udp.local.", names.get(timeout=20), 20000)
print(info.name, info.server, info.port, *info.parsed_addresses())
zc.close()`;

export async function askOutsiders(t) {
  const server = await startServer(t, crew(SECRETS, { server: "ptt.local" }), EVERYWHERE);
  await until(() => server.log.includes("Answering to"));
  const dig = (from) =>
    output("dig", ["+short", "+tries=1", "-b", from, "-p", "5353", `@${from}`, "ptt.local"]);
  return {
    port: server.port,
    dug: [await dig("192.0.2.10"), await dig("198.51.100.7")],
    browsed: await output("/usr/bin/python3", ["-c", BROWSE]),
  };
}

export async function followByMdns(t) {
  const file = crew(SECRETS, { server: "ptt.local" });
  const server = await startServer(t, file, EVERYWHERE);
  const settings = { server: { address: "ptt.local", port: server.port } };
  const ana = server.handset("ana", { address: "0.0.0.0", settings });
  const { url } = await live(t, file, { server: `ptt.local:${server.port}`, user: ["ben"] });
  const page = await visit(t, url);
  await page.ready();
  await until(() => ana.shows === "idle");

  ip("addr del 192.0.2.10/32 dev lo");
  ip("addr add 192.0.2.77/32 dev lo");
  await page.shows({ ben: "no-service" });
  await page.ready();
  await until(() => ana.shows === "idle", 40_000);
  ana.press();
  await page.shows({ ben: "listening" });
  return { said: server.log.match(/Answering.*/g), status: await server.stop() };
}

async function nameServer(t, address) {
  const own = ["--listen-address=127.0.0.1", "--bind-interfaces", "--conf-file=/dev/null"];
  const only = ["--no-resolv", "--no-hosts", `--host-record=ptt.example,${address},86400`];
  const child = spawn("dnsmasq", ["--no-daemon", ...own, ...only]);
  const closed = once(child, "close");
  t.teardown(() => child.kill());
  await once(child.stderr, "data");
  return () => child.kill() && closed;
}

export async function followByDns(t) {
  const file = crew(SECRETS, { server: "ptt.example" });
  const stopNameServer = await nameServer(t, "192.0.2.99");
  const server = await startServer(t, file, ["--host", "192.0.2.10"]);
  const lines = [];
  const options = {
    address: "192.0.2.50",
    settings: { server: { address: "ptt.example", port: server.port } },
  };
  const observers = [{ logLine: (_user, line) => lines.push(line) }];
  const ana = server.handset("ana", { ...options, observers });
  const ben = server.handset("ben", options);
  await until(() => lines.some((line) => line.includes("is at")));
  await stopNameServer();
  await nameServer(t, "192.0.2.10");
  await until(() => ana.shows === "idle" && ben.shows === "idle", 40_000);
  ana.press();
  await until(() => level(ben, 500) > 7000);
  return lines.filter((line) => line.includes("is at"));
}

/** The name is a router's, and the client is on none of the server's networks. */
export async function serveBehindRouter(t) {
  await nameServer(t, "203.0.113.5");
  ip("route add local 198.51.100.0/24 dev lo");
  const file = { ...crew(), server: "ptt.example" };
  const server = await startServer(t, file, [...EVERYWHERE, "--allow-open"]);
  const settings = { server: { address: "192.0.2.10", port: server.port } };

  const ports = { link: new UdpLink("198.51.100.7") };
  t.teardown(() => ports.link.close());
  let heard = "";
  ports.link.tap = (bytes) => (heard += Buffer.from(bytes).toString("latin1"));
  server.handset("ana", { settings, ports });
  return (await until(() => /c=IN IP4 (203\S*)/.exec(heard)))[1];
}

/** How many datagrams of mDNS each server sends in the time that an announcement takes. */
export async function countMulticast(t) {
  const socket = createSocket({ type: "udp4", reuseAddr: true });
  t.teardown(() => socket.close());
  await once(socket.bind(5353), "listening");
  socket.addMembership("224.0.0.251", "192.0.2.10");
  let count = 0;
  socket.on("message", () => count++);
  const [onLoopback] = await Promise.all([
    startServer(t, crew(SECRETS, { server: "ptt.local" })),
    startServer(t, crew(SECRETS, { server: "192.0.2.10" }), EVERYWHERE),
  ]);
  await sleep(1000);
  const quiet = count;
  await startServer(t, crew(SECRETS, { server: "ptt.local" }), ["--host", "192.0.2.10"]);
  await until(() => count >= quiet + 5);
  return { quiet, warning: onLoopback.log };
}
