// Runs a board's own file, and so the whole firmware, on doubles of the SDK's modules.

import { join } from "node:path";
import { buildSync } from "esbuild";
import Axp2101 from "../../hal/boards/m5stack_cores3/axp2101.js";
import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { packSettings } from "../../host-sim/fleet/pack-settings.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { MemoryFlash } from "../../host-sim/sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { flashHolding } from "../../host-sim/sockets/settings-flash.js";
import { RecordingCanvas } from "./doubles/canvas.js";
import { esp32Drivers } from "./doubles/esp32.js";
import { partitionsOf } from "./doubles/flash.js";
import { digitalDriver, i2cDrivers } from "./doubles/pins.js";

const SCREENS = { m5stack_cores3: [320, 240], m5atom_s3r_echo_base: [128, 128] };
const CHIPS = { m5stack_cores3: [0x34, 0x36, 0x38, 0x40], m5atom_s3r_echo_base: [0x18, 0x43] };
const bundles = new Map();

function bundleOf(name) {
  const { outputFiles } = buildSync({
    entryPoints: [join(PACKAGE_ROOT, "hal/boards", name, "board.ts")],
    bundle: true,
    write: false,
    format: "cjs",
    packages: "external",
    external: [
      "*/moddable/crypto.js",
      "*/moddable/dsp.js",
      "*/moddable/rings.js",
      "*/poco-canvas.js",
    ],
  });
  return outputFiles[0].text;
}

/** Returns the drivers, and `press(down)` for the board's PTT. */
export function powerOnBoard(air, { name }, keyup) {
  const drivers = esp32Drivers(air);
  const { Time, Timer, Preference, i2s, host, post } = drivers;
  const canvas = new RecordingCanvas(...(SCREENS[name] ?? []));
  const random = new SeededRandom(air.hosts.length);
  const { Digital, Analog, pins } = digitalDriver();
  const { SMBus, OldSMBus, chips } = i2cDrivers(CHIPS[name] ?? []);
  const log = [];
  // The ES8311 takes a power-up without a clock, and stays deaf.
  if (chips[0x18])
    chips[0x18].onWrite = (register, value) =>
      (chips[0x18].isArmed ||= register === 0x0d && value === 0x01 && i2s.isRunning);
  const button = { a: { level: 1, read: () => button.a.level } };
  const amp = { sampleRate: 24000 };
  const backlight = { brightness: 1 };
  const chip = { isSlow: false, isAmplifierPinHigh: true };

  const flash = keyup ? flashHolding(packSettings(keyup)) : new MemoryFlash(184 * 1024);
  const modules = {
    "mc/config": {},
    "embedded:storage/flash": partitionsOf(flash),
    time: Time,
    timer: Timer,
    preference: Preference,
    "pins/smbus": OldSMBus,
    "embedded:io/smbus": SMBus,
    "embedded:io/analog": Analog,
    "embedded:io/digital": Digital,
    "rings.js": { NATIVE_RINGS: i2s.rings },
    "embedded:io/socket/udp": host.UDP,
    "embedded:network/interface/wifi": host.WiFi,
    "crypto.js": { SDK_CRYPTO: NODE_CRYPTO },
    "dsp.js": { NATIVE_DSP: new PortableDsp() },
    "poco-canvas.js": { PocoCanvas: new Proxy(RecordingCanvas, { construct: () => canvas }) },
  };
  /** The RGB LED: its pin, once it is open, and its colour. */
  const rgb = {};
  const natives = {
    xs_keyup_i2s_start: i2s.start,
    xs_keyup_rgb_led_open: (pin) => (rgb.pin = pin),
    xs_keyup_rgb_led_write: (colour) => (rgb.colour = colour),
    xs_keyup_keep_radio_awake: () => (host.awake = host.radioOn),
    xs_keyup_set_modem_sleep: (isOn) => (host.awake = !isOn),
    xs_keyup_set_slow_clock: (isSlow) => (chip.isSlow = isSlow),
    xs_keyup_i2s_set_amplifier: (isOn) => (chip.isAmplifierPinHigh = isOn),
    xs_keyup_i2s_set_running: i2s.setRunning,
    xs_keyup_restart: () => log.push("restart"),
    xs_keyup_log: (line) => log.push(line),
    xs_keyup_watch_wifi: () => (host.beaconSilenceMs = 3000),
    xs_keyup_beacon_count: () => (host.awake ? host.beaconCount : undefined),
    xs_keyup_udp_send: (port, ...datagram) => host.sockets.get(port)?.sendTo(...datagram) ?? false,
    xs_keyup_look_up: host.resolver.start,
    xs_keyup_looked_up: host.resolver.answer,
    xs_keyup_udp_member: host.setMember,
    xs_keyup_random() {
      if (!host.radioOn) throw new Error("random numbers before the radio is on");
      return random.uint32();
    },
    xs_keyup_esp_now_start: host.espNow.start,
    xs_keyup_esp_now_read: host.espNow.read,
    xs_keyup_esp_now_send: host.espNow.send,
  };

  if (!bundles.has(name)) bundles.set(name, bundleOf(name));
  const module = { exports: {} };
  const require = (path) => modules[path] ?? modules[path.split("/").at(-1)];
  const scope = { module, require, native: (symbol) => natives[symbol], button, amp, backlight };
  new Function(...Object.keys(scope), bundles.get(name))(...Object.values(scope));
  const battery = chips[0x34] && new Axp2101({ sensor: { io: SMBus, data: 12, clock: 11 } });
  // As the SDK's set-up leaves them.
  battery?.writeByte(0x90, 0xbf);
  chips[0x36]?.set([0x40, 0x40], 0x04);
  chips[0x40]?.set([0x14], 0x01);
  chips[0x43]?.set([0x6e, 0, 0xff], 0x03);
  module.exports.default();

  const touch = (x, y) =>
    chips[0x38].set(x === undefined ? [0] : [1, 0x80 | (x >> 8), x, y >> 8, y], 2);
  const setPin = (pin, down) => {
    pins.get(pin).level = down ? 0 : 1;
    post(pins.get(pin).onReadable);
  };
  const press = (down) => {
    if (name === "m5stack_cores3") touch(down ? 160 : undefined, 100);
    else if (name === "m5atom_s3r_echo_base") {
      button.a.level = down ? 0 : 1;
      post(button.a.onChanged);
    } else setPin(1, down);
  };
  return {
    ...drivers,
    canvas,
    log,
    pins,
    rgb,
    chip,
    chips,
    amp,
    backlight,
    battery,
    touch,
    setPin,
    press,
  };
}
