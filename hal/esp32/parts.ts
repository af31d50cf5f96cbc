import WiFi from "embedded:network/interface/wifi";
import Preference from "preference";
import { type AudioBus, RingAudio } from "../audio/ring-audio.js";
import type { BeaconCount } from "../moddable/beacon-watch.js";
import { addressOfMac, BroadcastLink, type BroadcastRadio } from "../moddable/broadcast-link.js";
import type { Resolver } from "../moddable/drivers.js";
import { NATIVE_RINGS } from "../moddable/rings.js";
import { PreferenceStorage } from "../moddable/storage.js";
import { UdpLink } from "../moddable/udp-link.js";
import { WifiStation } from "../moddable/wifi-station.js";
import type { Clock } from "../ports/clock.js";
import type { Link } from "../ports/link.js";
import type { Random } from "../ports/random.js";
import type { Parts } from "../power-on.js";
import { type Provisioning, rateFor, type Wifi } from "../provisioning.js";
import { firmwareSlots, restart } from "./firmware.js";
import { ESP32_LOG } from "./log/log.js";
import { Esp32Power, type Savings } from "./power.js";
import { Udp } from "./udp.js";

const keepRadioAwake: () => void = native("xs_keyup_keep_radio_awake");
/** Has the driver notice a lost access point soon, and logs why each connection ends. */
const watchWifi: () => void = native("xs_keyup_watch_wifi");
const beaconCount: BeaconCount = native("xs_keyup_beacon_count");
const startI2s: AudioBus = native("xs_keyup_i2s_start");
const HARDWARE_RANDOM = Object.freeze<Random>({ uint32: native("xs_keyup_random") });
const RESOLVER = Object.freeze<Resolver>({
  start: native("xs_keyup_look_up"),
  answer: native("xs_keyup_looked_up"),
});
const ESP_NOW = Object.freeze<BroadcastRadio>({
  start: native("xs_keyup_esp_now_start"),
  read: native("xs_keyup_esp_now_read"),
  send: native("xs_keyup_esp_now_send"),
});

/** What every ESP32 board has. Its audio pins are in its manifest. */
export function esp32Parts(
  clock: Clock,
  provisioning: Provisioning,
  savings: Savings = {},
): Pick<Parts, "power" | "link" | "random" | "audio" | "storage" | "log" | "firmware" | "restart"> {
  const { wifi, fullDuplex = false } = provisioning;
  // The generator is truly random only while the radio is on, so the link comes before any use.
  const link = wifi ? wifiLink(clock, wifi) : espNowLink(clock);
  keepRadioAwake();
  return {
    link,
    random: HARDWARE_RANDOM,
    audio: new RingAudio(NATIVE_RINGS, startI2s, rateFor(provisioning), fullDuplex),
    storage: new PreferenceStorage(Preference),
    power: new Esp32Power(wifi !== undefined, savings),
    log: ESP32_LOG,
    firmware: firmwareSlots(),
    restart,
  };
}

function wifiLink(clock: Clock, wifi: Wifi): Link {
  const station = new WifiStation(WiFi, clock, wifi, ESP32_LOG, beaconCount);
  watchWifi();
  return new UdpLink(Udp, clock, station, RESOLVER);
}

function espNowLink(clock: Clock): Link {
  // Opening the driver starts the radio, and the TCP/IP stack stays idle.
  const { MAC } = new WiFi({});
  return new BroadcastLink(ESP_NOW, clock, addressOfMac(MAC));
}
