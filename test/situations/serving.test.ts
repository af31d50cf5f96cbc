// `keyup serve` as a process, with whole handsets on real sockets.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import test from "ava";
import { readClip } from "../../host-sim/files/sound/wav.js";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { crew, SECRETS } from "../support/call-rig.js";
import { keyup } from "../support/cli.js";
import { freePorts, level, startServer, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { amplitudeAt } from "../support/signals.js";
import { usrpGateway } from "../support/usrp-gateway.js";

test.serial("a handset overrides a radio that cannot be stopped, and both are heard", async (t) => {
  const port = freePorts(2);
  const { ana, ben } = crew(SECRETS).users;
  const gateway = { address: LOOPBACK, port, localPort: port + 1 };
  const server = await startServer(t, {
    users: { ana, ben, lee: { radio: "lmr", priority: 5 } },
    groups: { ops: { members: ["ana", "ben", "lee"], override: "dual", hear: "both", gateway } },
  });
  const radio = usrpGateway(t, port, port + 1);
  const [listener, talker] = ["ana", "ben"].map((name) => server.handset(name));
  await until(() => listener.shows === "idle" && talker.shows === "idle");

  radio.sendRubbish(100);
  radio.key();
  await until(() => level(listener, 900) > 7000 && level(listener, 500) < 500);
  talker.press();
  await until(() => level(listener, 500) > 7000 && Math.abs(level(listener, 900) - 4000) < 500);
  t.is(talker.shows, "talking");
  talker.release();
  await until(() => level(listener, 900) > 7000 && level(listener, 500) < 500);
  radio.unkey();
  await until(() => listener.shows === "idle");

  t.is(await server.stop("SIGINT"), 0);
  t.regex(
    server.log,
    /ops: lee talks\n.*ops: ben talks over lee\n.*ops: lee talks\n.*ops: idle\n.*Stopped/s,
  );
  t.true(Number(/dropped: (\d+)/.exec(server.log)[1]) >= 100);
  await until(() => listener.shows === "no-service", 2000);
});

test.serial("the overridden voice of a private call is recorded", async (t) => {
  const folder = join(scratch(t), "recordings");
  const privateCalls = { override: "dual", overriddenAudioTo: ["recorder"] };
  const server = await startServer(t, crew(SECRETS, { privateCalls }), ["--record", folder]);
  const [ana, ben] = [
    server.handset("ana", { toneHz: 400 }),
    server.handset("ben", { toneHz: 700 }),
  ];
  await until(() => ana.shows === "idle" && ben.shows === "idle");
  ana.perform({ do: "call", user: "ben" });
  await until(() => /ana left ops/.test(server.log) && /ben left ops/.test(server.log));
  ana.press();
  await until(() => level(ben, 400) > 7000);
  ben.press();
  await until(() => ana.shows === "talking-overridden");
  await sleep(700);

  const second = keyup(["serve", server.path, "--port", `${server.port}`, "--record", folder]);
  t.deepEqual(
    [second.status, second.stderr],
    [2, `UDP port ${server.port} on 127.0.0.1 is in use by another program.\n`],
  );

  t.is(await server.stop("SIGTERM"), 0);
  const [name] = readdirSync(folder).sort();
  t.regex(name, /^[\d-]+T[\d.-]+Z_ana and ben_ana\.wav$/);
  t.regex(server.log, /ana joined a private call with ben\n/);
  const { samples } = readClip(join(folder, name));
  const start = samples.subarray(0, 1600);
  t.true(amplitudeAt(start, 400) > 4000 && amplitudeAt(start, 700) < 500);
});
