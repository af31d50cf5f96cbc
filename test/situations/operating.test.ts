// `keyup serve` as its operator meets it: saved files, signals, a stalled terminal and a monitor.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { readClip } from "../../host-sim/files/sound/wav.js";
import { readFleet } from "../../host-sim/fleet/read-fleet.js";
import { crew, SECRETS } from "../support/call-rig.js";
import { startKeyup } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { freePorts, level, realHandset, startServer, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { amplitudeAt } from "../support/signals.js";

async function talking(server) {
  const ana = server.handset("ana", { toneHz: 400 });
  const ben = server.handset("ben", { toneHz: 700 });
  await until(() => ana.shows === "idle" && ben.shows === "idle");
  ana.press();
  await until(() => level(ben, 400) > 7000);
  return { ana, ben };
}

test.serial(
  "a saved fleet is put in force, a mistake changes nothing, and talk goes on",
  async (t) => {
    const port = freePorts(1);
    const server = await startServer(t, crew(), ["--metrics", `${port}`]);
    const get = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();
    const { ana } = await talking(server);

    writeFileSync(server.path, JSON.stringify(crew([], { codec: "mp3" })));
    await until(() => server.log.includes("The fleet has a mistake, so nothing has changed."));
    t.regex(server.log, /fleet\.json:1: codec: /);
    t.like(JSON.parse(await get("/healthz")), { status: "ok", fleet: "the file has a mistake" });

    const next = crew([], { timers: { T1: "3s" } });
    next.users.cy.priority = 77;
    writeFileSync(`${server.path}~`, JSON.stringify(next));
    renameSync(`${server.path}~`, server.path);
    await until(() => server.log.includes("The fleet was read again, and is in force."));
    t.regex(
      server.log,
      /changed users.cy.priority: 77, and was 30\n.*Restart the server to change timers\./,
    );

    server.child.kill("SIGHUP");
    await until(() => server.log.includes("has no change to put in force"));
    t.is(ana.shows, "talking");
    const metrics = await get("/metrics");
    t.regex(metrics, /^keyup_floor_requests_total{answer="granted",call_type="normal"} 1$/m);
    t.regex(
      metrics,
      /^keyup_registered_users 2\n(.*\n)*keyup_talkers 1\n(.*\n)*keyup_fleet_current 1$/m,
    );
    t.notRegex(metrics, /\b(ana|ops)\b/);
    t.is(await server.stop(), 0);
  },
);

test.serial("keyup keys --renew shuts a handset out of a running server", async (t) => {
  const server = await startServer(t, crew(), ["--log", "json"]);
  await once(startKeyup(t, ["keys", server.path]), "exit");
  await until(() => server.log.includes('"setting":"users.ana.key","change":"added"'));
  server.fleet = readFleet(server.path);
  const { ana, ben } = await talking(server);
  startKeyup(t, ["keys", server.path, "--renew", "ana"]);
  await until(() => ana.shows === "no-service" && ben.shows === "idle");
  await until(() => /"change":"renewed".*is in force.*\n$/s.test(server.log));
  const events = server.log
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  t.true(events.every(({ time, type }) => Date.parse(time) > 0 && type));
  t.like(
    events.find(({ type }) => type === "ended"),
    { user: "ana", call: "ops", reason: "left" },
  );
  t.false(server.log.includes(server.fleet.users.get("ana").key));
});

test.serial("both talkers of a dual override are recorded, through a kill", async (t) => {
  const folder = join(scratch(t), "recordings");
  const groups = { ops: { members: ["ana", "ben", "cy"], override: "dual", record: true } };
  const server = await startServer(t, crew(SECRETS, { groups }), ["--record", folder]);
  const { ben } = await talking(server);
  ben.press();
  await until(() => ben.shows === "talking");
  await sleep(2000);
  await server.stop("SIGKILL");

  await startServer(t, crew(SECRETS, { groups }), ["--record", folder]);
  const lines = readFileSync(join(folder, "index.jsonl"), "utf8").trim().split("\n");
  const heard = lines.map((line) => {
    const { file, talker } = JSON.parse(line);
    const { samples } = readClip(join(folder, file));
    const loud = (hz) => amplitudeAt(samples.subarray(0, 4000), hz) > 2000;
    return [talker, loud(400), loud(700)];
  });
  t.deepEqual(heard, [
    ["ana", true, false],
    ["ben", false, true],
  ]);
});

testWith(["mkfifo"], "calls go on while the log and the capture are blocked", async (t) => {
  const [path, log, capture] = ["fleet.json", "log", "air"].map((it) => join(scratch(t), it));
  writeFileSync(path, JSON.stringify(crew()));
  execFileSync("mkfifo", [log, capture]);
  // Each is open for reading too, and nothing reads it. A pipe holds 64 KiB.
  const [output, tap] = [log, capture].map((pipe) => openSync(pipe, "r+"));
  t.teardown(() => [output, tap].map(closeSync));
  for (const pipe of [output, tap]) writeSync(pipe, Buffer.alloc(65_536));
  const port = freePorts();
  const args = ["serve", path, "--port", `${port}`, "--capture", capture];
  const child = startKeyup(t, args, { stdio: ["ignore", output, output] });
  const handset = (name, options) => {
    const radio = realHandset(readFleet(path), name, port, options);
    t.teardown(() => radio.close());
    return radio;
  };
  const { ben } = await talking({ handset });
  t.is(ben.shows, "listening");
  child.kill();
  await until(() => ben.shows === "no-service");
  t.deepEqual(await once(child, "exit"), [null, "SIGTERM"]);
});
