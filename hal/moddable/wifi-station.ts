import type { Alarm, Clock } from "../ports/clock.js";
import type { WifiNetwork } from "../provisioning.js";
import type { WifiClass, WifiDriver } from "./drivers.js";
import type { Station } from "./udp-link.js";

const APART = 200;
const READY = 500;
/** The driver does not report a new address from DHCP, so it is asked this often. */
const LOOK_MS = 1000;
/** How long joining and DHCP together may take before they are started over. */
const JOIN_LIMIT_MS = 20000;

/** Joins one network, and joins it again for as long as it takes. The driver tries only once. */
export class WifiStation implements Station {
  readonly #clock: Clock;
  readonly #network: WifiNetwork;
  readonly #wifi: WifiDriver;
  readonly #alarm: Alarm;
  readonly #watchers: (() => void)[] = [];
  #address: string | undefined;
  #triedAtMs = -LOOK_MS;

  constructor(WiFi: WifiClass, clock: Clock, network: WifiNetwork) {
    this.#clock = clock;
    this.#network = network;
    this.#alarm = clock.alarm(() => this.#look());
    this.#wifi = new WiFi({ onChanged: () => this.#look() });
    this.#alarm.set(0);
  }

  address(): string | undefined {
    return this.#address;
  }

  signalDbm(): number | undefined {
    return this.#wifi.RSSI;
  }

  watch(onChange: () => void): void {
    this.#watchers.push(onChange);
  }

  #look(): void {
    const nowMs = this.#clock.nowMs();
    const { connection, address } = this.#wifi;
    const usable = connection >= READY && address?.includes(".") ? address : undefined;
    this.#alarm.set(nowMs + LOOK_MS);
    if (usable !== undefined) this.#triedAtMs = nowMs - LOOK_MS;
    else if (connection <= APART) {
      if (nowMs >= this.#triedAtMs + LOOK_MS) this.#connect(nowMs);
    } else if (nowMs >= this.#triedAtMs + JOIN_LIMIT_MS) this.#wifi.disconnect();
    if (usable === this.#address) return;
    this.#address = usable;
    for (const onChange of this.#watchers) onChange();
  }

  #connect(nowMs: number): void {
    const { ssid, password } = this.#network;
    this.#triedAtMs = nowMs;
    try {
      // The driver would take an undefined password for the word "undefined".
      this.#wifi.connect(password === undefined ? { SSID: ssid } : { SSID: ssid, password });
    } catch {
      // The radio is busy. The next look tries again.
    }
  }
}
