import test from "ava";
import { boardNamed, listBoards } from "../../host-sim/device/boards.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { McpttServer } from "../../host-sim/server/server.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { powerOnBoard } from "./board-rig.js";
import { esp32Ports } from "./doubles/esp32.js";
import { Air } from "./doubles/network.js";

const ON_NETWORK = { wifi: { ssid: "net" }, server: "192.168.1.1" };

/** ana has `board`, and ben the plain one. */
function fleetOn(board, network, more = {}) {
  const time = new Scheduler();
  const air = new Air(time);
  const group = { members: ["ana", "ben"], mode: network ? "on-network" : "off-network" };
  const users = { ana: { mayChooseOverriding: true }, ben: {} };
  const fleet = fleetFrom({ ...network, ...more, users, groups: { ops: group, rescue: group } });
  if (network) {
    const ports = { ...esp32Ports(air), random: new SeededRandom(0), crypto: NODE_CRYPTO };
    time.advance(600);
    new McpttServer(ports, fleet, { sipPort: 5060 });
  }
  const [ana, ben] = [board, boardNamed("esp32s3")].map((spec, index) =>
    powerOnBoard(air, spec, provisioningFor(fleet, [...fleet.users.values()][index])),
  );
  time.advance(3000);
  return { time, ana, ben };
}

/** The talker says one loud syllable. Returns how much later the listener's loudspeaker played it. */
function mouthToEarMs(time, talker, listener) {
  const saidAtMs = time.nowMs() + 1000;
  let heardAtMs = Number.NaN;
  talker.i2s.source = (atMs) =>
    atMs >= saidAtMs && atMs < saidAtMs + 100 ? 20000 * Math.sin(4 * (atMs - saidAtMs)) : 0;
  listener.i2s.onPlay = (frames, atMs, perMs) => {
    const at = frames.findIndex((frame) => frame > 15000);
    if (at >= 0) heardAtMs ||= atMs + at / perMs;
  };
  talker.press(true);
  time.advance(1500);
  talker.press(false);
  time.advance(1000);
  return heardAtMs - saidAtMs;
}

function newTexts(time, board, act) {
  board.canvas.slices = [];
  act();
  time.advance(100);
  return board.canvas.texts.map(({ text }) => text);
}

for (const board of listBoards()) {
  for (const [link, network] of [["Wi-Fi", ON_NETWORK], ["ESP-NOW"]]) {
    test(`${board.name} talks and listens in turn over ${link}`, (t) => {
      const { time, ana, ben } = fleetOn(board, network);
      for (const [talker, listener] of [
        [ana, ben],
        [ben, ana],
        [ana, ben],
      ]) {
        const delayMs = mouthToEarMs(time, talker, listener);
        t.true(delayMs > 30 && delayMs < 90, `${delayMs} ms`);
      }
      t.true(ana.host.awake);
      t.is(ana.i2s.rings.underruns(), 0);
    });
  }

  test(`${board.name} in self-test plays a tone, then what it recorded`, (t) => {
    const time = new Scheduler();
    const handset = powerOnBoard(new Air(time), board, undefined);
    let peak = 0;
    handset.i2s.onPlay = (frames) => (peak = Math.max(peak, ...frames));
    time.advance(1000);
    t.is(Math.round(peak / 500), 16);
    t.true(handset.log.includes("settings: none. Needs settings: run keyup flash"));
    peak = 0;
    handset.i2s.source = (atMs) => 3000 * Math.sin(4 * atMs);
    handset.press(true);
    time.advance(2500);
    t.is(peak, 0);
    const texts = newTexts(time, handset, () => handset.press(false));
    time.advance(3000);
    t.is(Math.round(peak / 500), 6);
    t.is(texts.includes("Mic peak 10%"), handset.canvas.width !== undefined);
    t.true(handset.i2s.isMuted);
  });
}

/** What each board has switched on. */
const PARTS = {
  esp32s3: ({ i2s }) => ({ amplifier: i2s.isRunning }),
  m5atom_s3r_echo_base: ({ chips, backlight }) => ({
    // An input is pulled up.
    amplifier: (chips[0x43][0x03] & 1) === 0 || (chips[0x43][0x05] & 1) === 1,
    backlight: backlight.brightness === 1,
  }),
  m5stack_cores3: ({ chips, i2s }) => ({
    bus: i2s.isRunning,
    amplifier: { 64: true, 3: false }[chips[0x36][0x05]],
    microphone: { 20: true, 127: false }[chips[0x40][0x01]],
    backlight: { 191: true, 63: false }[chips[0x34][0x90]],
  }),
};

function checkPower(t, name, board, isOn, isRadioOn = isOn) {
  const parts = { ...PARTS[name](board), fastClock: !board.chip.isSlow };
  t.deepEqual(parts, Object.fromEntries(Object.keys(parts).map((part) => [part, isOn])));
  t.is(board.host.awake, isRadioOn);
}

for (const name of Object.keys(PARTS)) {
  for (const [link, network] of [["Wi-Fi", ON_NETWORK], ["ESP-NOW"]]) {
    test(`${name} saves power over ${link}, and wakes to talk and to listen`, (t) => {
      const { time, ana, ben } = fleetOn(boardNamed(name), network, { power: "saving" });
      for (const [talker, listener] of [
        [ana, ben],
        [ben, ana],
      ]) {
        time.advance(20_000);
        checkPower(t, name, ana, false, network === undefined);
        t.is(ana.i2s.isRunning, name === "m5atom_s3r_echo_base");
        const delayMs = mouthToEarMs(time, talker, listener);
        t.true(delayMs > 30 && delayMs < 90, `${delayMs} ms`);
        checkPower(t, name, ana, true);
      }
    });
  }

  test(`${name} saves nothing unless it is asked to`, (t) => {
    const { time, ana } = fleetOn(boardNamed(name), ON_NETWORK);
    time.advance(20_000);
    checkPower(t, name, ana, true);
  });
}

test("a glitch on the CoreS3's bus as it wakes leaves nothing switched off", (t) => {
  const { time, ana } = fleetOn(boardNamed("m5stack_cores3"), ON_NETWORK, { power: "saving" });
  time.advance(20_000);
  ana.chips[0x36].failures = ana.chips[0x40].failures = 1;
  ana.press(true);
  time.advance(100);
  checkPower(t, "m5stack_cores3", ana, true);
});

test("the CoreS3's keys work the menu and the volume, and its chips are told and asked", (t) => {
  const { time, ana } = fleetOn(boardNamed("m5stack_cores3"), ON_NETWORK);
  const tap = (x) =>
    newTexts(time, ana, () => {
      ana.touch(x, 220);
      time.advance(60);
      ana.touch();
    });
  t.true(tap(300).includes("Volume 8"));
  t.true(tap(0).includes("Volume 7"));
  t.true([160, 160, 0, 160].flatMap(tap).includes("Private call"));
  t.true(ana.canvas.texts.some(({ text }) => text === "rescue"));
  t.is(ana.amp.sampleRate, 48000);
  t.is(500 + 100 * ana.chips[0x34][0x99], 3100, "the backlight's millivolts");
});

test("a thumb that slides from PTT onto the CoreS3's keys goes on talking", (t) => {
  const { time, ana } = fleetOn(boardNamed("m5stack_cores3"), ON_NETWORK);
  t.true(newTexts(time, ana, () => ana.press(true)).includes("TALK"));
  t.deepEqual(
    newTexts(time, ana, () => ana.touch(160, 230)),
    [],
  );
});

test("the CoreS3's battery is shown only when there is one", (t) => {
  const { chips, battery } = powerOnBoard(
    new Air(new Scheduler()),
    boardNamed("m5stack_cores3"),
    {},
  );
  chips[0x34][0xa4] = 63;
  t.is(battery.percent(), undefined);
  chips[0x34][0x00] = 0x28;
  t.is(battery.percent(), 63);
});

test("the Atom's one button reaches the menu, and is PTT again after it", (t) => {
  const { time, ana, ben } = fleetOn(boardNamed("m5atom_s3r_echo_base"), ON_NETWORK);
  const hold = (forMs) =>
    newTexts(time, ana, () => {
      // The contact bounces both ways.
      for (const [down, waitMs] of [
        [true, 1],
        [false, 1],
        [true, forMs],
        [false, 1],
        [true, 1],
        [false, 0],
      ]) {
        ana.press(down);
        time.advance(waitMs);
      }
    });
  t.false([100, 800, 100].flatMap(hold).includes("Menu"));
  time.advance(1000);
  t.true([100, 100].flatMap(hold).includes("Menu"));
  const seen = [100, 100, 100, 100, 700].flatMap(hold);
  t.false(seen.includes("TALK"));
  t.true(seen.includes("EMERGENCY"));
  t.true(mouthToEarMs(time, ana, ben) < 90);
});

test("the plain board's LED is lit while it talks", (t) => {
  const { time, ben } = fleetOn(boardNamed("esp32s3"));
  const levels = [true, false].map((down) => {
    ben.press(down);
    time.advance(1500);
    return ben.pins.get(2).level;
  });
  t.deepEqual(levels, [1, 0]);
});

test("the Echo Base's microphone is armed while the clock runs, with no analogue gain", (t) => {
  const { chips } = powerOnBoard(new Air(new Scheduler()), boardNamed("m5atom_s3r_echo_base"));
  t.deepEqual([chips[0x18].isArmed, chips[0x18][0x14]], [true, 0x10]);
});
