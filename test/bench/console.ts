// The console: mouth to ear between two pages in Chromium, and the server with 50 pages open.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { startConsole } from "../host-sim/console/crew/rig.js";
import { newPage } from "../support/browser.js";
import { until } from "../support/real-sockets.js";
import { percentile } from "../support/signals.js";
import { percent, sum } from "./row.js";
import { cpuMsOf } from "./serve-rig.js";

const BEEPS = 20;
const [GROUPS, SIZE, TURNS, TURN_MS] = [5, 10, 10, 2000];

/** Encrypted and wideband, with level and repair, as `keyup init` writes it. */
function fleetOf(groupCount, size) {
  const names = Array.from({ length: groupCount * size }, (_, index) => `u${index}`);
  const user = (index) => ({
    password: `password ${index}`,
    key: `${index + 1}`.padStart(32, "a"),
  });
  const members = (group) => ({ members: names.slice(group * size, (group + 1) * size) });
  return {
    codec: "g722",
    voice: { level: "auto", repair: "auto" },
    users: Object.fromEntries(names.map((name, index) => [name, user(index)])),
    groups: Object.fromEntries(
      Array.from({ length: groupCount }, (_, it) => [`g${it}`, members(it)]),
    ),
  };
}

async function withTeardown(use) {
  const teardowns = [];
  try {
    return await use({ teardown: (it) => teardowns.unshift(it) });
  } finally {
    for (const teardown of teardowns) await teardown();
  }
}

/** Runs in the page: the microphone is silent but for `beep`, and the start of each sound is noted. */
function beepAndListen() {
  const dateOf = (context, atS) =>
    performance.timeOrigin + performance.now() + 1000 * (atS - context.currentTime);
  navigator.mediaDevices.getUserMedia = async () => {
    const context = new AudioContext();
    const microphone = context.createMediaStreamDestination();
    const silence = new ConstantSourceNode(context, { offset: 0 });
    silence.connect(microphone);
    silence.start();
    window.beep = () => {
      const [tone, atS] = [
        new OscillatorNode(context, { frequency: 1000 }),
        context.currentTime + 0.05,
      ];
      tone.connect(new GainNode(context, { gain: 0.3 })).connect(microphone);
      tone.start(atS);
      tone.stop(atS + 0.1);
      return dateOf(context, atS);
    };
    return microphone.stream;
  };
  const { start } = AudioBufferSourceNode.prototype;
  window.onsets = [];
  AudioBufferSourceNode.prototype.start = function (atS) {
    const at = this.buffer.getChannelData(0).findIndex((sample) => Math.abs(sample) > 0.03);
    if (at >= 0) window.onsets.push(dateOf(this.context, atS + at / this.buffer.sampleRate));
    start.call(this, atS);
  };
}

async function mouthToEarMs(t) {
  const fleet = fleetOf(1, 2);
  const server = await startConsole(t, fleet);
  const open = async (user) => {
    const { page } = await newPage(t, { ignoreHTTPSErrors: true });
    // tsx wraps each named function in a call to `__name`, which a page lacks.
    await page.addInitScript(`{ const __name = (it) => it; (${beepAndListen})(); }`);
    await page.goto(server.url);
    await page.getByLabel("Name").fill(user);
    await page.getByLabel("Password").fill(fleet.users[user].password);
    for (const name of ["Sign in", "Switch on"]) await page.getByRole("button", { name }).click();
    await page.getByText("READY").waitFor();
    return page;
  };
  const [talker, listener] = [await open("u0"), await open("u1")];
  await talker.getByRole("button", { name: "Hands free" }).click();
  await sleep(2000);
  const delays = [];
  for (let count = 0; count < BEEPS; count++) {
    const saidMs = await talker.evaluate(() => window.beep());
    await sleep(1000);
    const onsets = await listener.evaluate(() => window.onsets.splice(0));
    delays.push((onsets.find((atMs) => atMs > saidMs) ?? Infinity) - saidMs);
  }
  return delays;
}

async function fiftyPages(t) {
  const fleet = fleetOf(GROUPS, SIZE);
  const server = await startConsole(t, fleet);
  const pages = await Promise.all(
    Object.keys(fleet.users).map((it) => server.open("/handset", it)),
  );
  await until(() => pages.every((page) => page.shows === "idle"));
  const pid = Number(execFileSync("pgrep", ["-P", `${server.child.pid}`, "-f", "crew/process"]));
  const spent = () => [performance.now(), cpuMsOf(server.child.pid), cpuMsOf(pid)];
  const before = spent();
  const grantsMs = [];
  const heard = [];
  const takeTurns = async (group) => {
    await sleep((group * TURN_MS) / GROUPS);
    const members = pages.slice(group * SIZE, (group + 1) * SIZE);
    for (const talker of members.slice(0, TURNS)) {
      const pressedMs = performance.now();
      talker.talk(900);
      while (talker.shows !== "talking") await sleep(1);
      grantsMs.push(performance.now() - pressedMs);
      await sleep(500);
      for (let waitedMs = 500; waitedMs < TURN_MS; waitedMs += 100) {
        heard.push(...members.filter((it) => it !== talker).map((it) => +(it.level(900) > 2000)));
        await sleep(100);
      }
      talker.release();
      await until(() => members.every((page) => page.shows === "idle"));
    }
  };
  await Promise.all(Array.from({ length: GROUPS }, (_, group) => takeTurns(group)));
  const [wallMs, serverMs, consoleMs] = spent().map((it, index) => it - before[index]);
  return {
    grantsMs,
    heard: sum(heard) / heard.length,
    shares: [serverMs / wallMs, consoleMs / wallMs],
  };
}

const spread = (ms) =>
  `median ${percentile(ms, 0.5).toFixed(0)} ms, worst ${Math.max(...ms).toFixed(0)} ms`;

export async function measure() {
  const delays = await withTeardown(mouthToEarMs);
  const { grantsMs, heard, shares } = await withTeardown(fiftyPages);
  return [
    { measure: `Mouth to ear from page to page, ${BEEPS} beeps`, result: spread(delays) },
    {
      measure: `${GROUPS * SIZE} pages in ${GROUPS} groups, each with a talker`,
      result:
        `press to TALK on the page: ${spread(grantsMs)}; heard at ${percent(heard, 1)} of the moments tried; ` +
        `the server takes ${percent(shares[0], 0)} of a core, and the console ${percent(shares[1], 0)}`,
    },
  ];
}
