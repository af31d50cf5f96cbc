// baresip, an ordinary SIP phone, listens to a group on `keyup serve`, and writes what it hears.
import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { freePorts, startServer, until } from "../support/real-sockets.js";
import { scratch } from "../support/scratch.js";
import { amplitudeAt, isSilent } from "../support/signals.js";
import { start } from "./program.js";

const PASSWORD = "correct-horse";
const FRAME_SAMPLES = 160;

/** Reads raw sound from a new pipe, and keeps the frames that are not silent. */
function soundIn(t, path) {
  execFileSync("mkfifo", [path]);
  const pipe = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  const frame = new Int16Array(FRAME_SAMPLES);
  const samples = [];
  let filled = 0;
  const timer = setInterval(() => {
    try {
      for (let reads = 0; reads < 100; reads++) {
        filled =
          (filled + readSync(pipe, frame, filled, frame.byteLength - filled)) % frame.byteLength;
        if (filled === 0 && !isSilent(frame)) samples.push(...frame);
      }
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
    }
  }, 5);
  t.teardown(() => {
    clearInterval(timer);
    closeSync(pipe);
  });
  return samples;
}

/**
 * Registers as `phone` and dials `ops`. It has no console, and asks no name server.
 * Its own recorder stops in a one-way call, so the sound is taken from its loudspeaker.
 */
function baresip(t, serverPort, codec) {
  const folder = scratch(t);
  const port = freePorts(20);
  const sound = soundIn(t, join(folder, "loudspeaker"));
  const config = {
    sip_listen: `${LOOPBACK}:${port}`,
    net_interface: LOOPBACK,
    dns_server: `${LOOPBACK}:${port + 3}`,
    rtp_ports: `${port + 4}-${port + 18}`,
    module_path: "/usr/lib/baresip/modules",
    audio_player: `alsa,file:FILE=${join(folder, "loudspeaker")}`,
    audio_source: "aubridge,microphone",
    audio_alert: "aubridge,alert",
  };
  const modules = ["g711", "alsa", "aubridge"].map((name) => `module ${name}.so`);
  const lines = [...Object.entries(config).map((pair) => pair.join(" ")), ...modules];
  const apps = ["module_tmp account.so", "module_app menu.so"];
  writeFileSync(join(folder, "config"), `${[...lines, ...apps].join("\n")}\n`);
  const outbound = `outbound="sip:${LOOPBACK}:${serverPort};transport=udp"`;
  const account = `<sip:phone@fleet.example>;auth_pass=${PASSWORD};${outbound};audio_codecs=${codec}`;
  writeFileSync(join(folder, "accounts"), `${account}\n`);
  const phone = start(t, "baresip", ["-4", "-f", folder, "-e", "/dial sip:ops@fleet.example"]);
  return Object.assign(phone, { sound });
}

/** Gives the level at which baresip played each talker's tone, and the server's log. */
export async function listen(t, call, codec) {
  const users = Object.fromEntries(
    ["ana", "ben", "phone"].map((name) => [name, { password: PASSWORD }]),
  );
  const server = await startServer(t, {
    users,
    groups: { ops: { members: Object.keys(users), call } },
  });
  const talkers = [500, 900].map((toneHz, at) => [
    toneHz,
    server.handset(["ana", "ben"][at], { toneHz }),
  ]);
  const phone = baresip(t, server.port, codec);
  await until(() => server.log.includes("phone joined ops")).catch(() => {
    throw new Error(phone.output + server.log);
  });
  const levels = [];
  for (const [toneHz, handset] of talkers) {
    const level = () =>
      phone.sound.length > 3200 ? amplitudeAt(phone.sound.slice(-3200), toneHz) : 0;
    await until(() => handset.shows === "idle");
    handset.press();
    await until(() => level() > 6500).catch(() => {});
    levels.push(level());
    handset.release();
  }
  await phone.stop();
  await until(() => server.log.includes("phone left ops"));
  return { levels, log: server.log };
}
