import type { Clock } from "../ports/clock.js";
import type { WifiNetwork } from "../provisioning.js";
import type { AccessPoint, WifiDriver } from "./drivers.js";

/** Every channel takes about 2 s. A scan that outlasts this is taken to be lost. */
const SCAN_LIMIT_MS = 5000;

/** A network to join, and where it was heard, if it was. */
export interface Choice {
  readonly network: WifiNetwork;
  readonly heard?: AccessPoint;
}

export type Sighting = Required<Choice>;

/** Looks for the access points of the handset's own networks. */
export class WifiScanner {
  readonly #wifi: WifiDriver;
  readonly #clock: Clock;
  readonly #networks: readonly WifiNetwork[];
  #busyUntilMs = 0;

  constructor(wifi: WifiDriver, clock: Clock, networks: readonly WifiNetwork[]) {
    this.#wifi = wifi;
    this.#clock = clock;
    this.#networks = networks;
  }

  get isScanning(): boolean {
    return this.#clock.nowMs() < this.#busyUntilMs;
  }

  /**
   * Gives the strongest access point of each network, the strongest first, and never the one that
   * is joined. A scan that the driver refuses finds nothing, at once.
   */
  scan(channel: number | undefined, onDone: (sightings: Sighting[]) => void): void {
    const best = new Map<WifiNetwork, Sighting>();
    const onFound = (heard: AccessPoint): void => {
      const network = this.#networks.find(({ ssid }) => ssid === heard.SSID);
      if (!network || heard.BSSID === this.#wifi.BSSID) return;
      // The driver would not join it: anyone can put up an open network of the same name.
      if ((heard.security === "none") !== (network.password === undefined)) return;
      if (heard.RSSI > (best.get(network)?.heard.RSSI ?? -Infinity)) {
        best.set(network, { network, heard });
      }
    };
    const onComplete = (): void => {
      this.#busyUntilMs = 0;
      onDone([...best.values()].sort((a, b) => b.heard.RSSI - a.heard.RSSI));
    };
    this.#busyUntilMs = this.#clock.nowMs() + SCAN_LIMIT_MS;
    try {
      this.#wifi.scan({ ...(channel && { channel }), onFound, onComplete });
    } catch {
      onComplete();
    }
  }
}
