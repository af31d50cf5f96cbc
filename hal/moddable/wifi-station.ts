import type { Alarm, Clock } from "../ports/clock.js";
import type { Log } from "../ports/log.js";
import { networksOf, type Wifi, type WifiNetwork } from "../provisioning.js";
import { type BeaconCount, BeaconWatch } from "./beacon-watch.js";
import type { WifiClass, WifiDriver } from "./drivers.js";
import { Roaming } from "./roaming.js";
import type { Station } from "./udp-link.js";
import { type Choice, type Sighting, WifiScanner } from "./wifi-scanner.js";

const APART = 200;
const READY = 500;
/** The driver does not report a new address from DHCP, so it is asked this often. */
const LOOK_MS = 1000;
/** How long joining and DHCP together may take before they are started over. */
const JOIN_LIMIT_MS = 20000;
/** The driver's word that it has left comes late, and would end a join that had begun. */
const LEAVE_MS = 100;

/** Joins the best of its networks, again and again if need be. The driver tries only once. */
export class WifiStation implements Station {
  readonly #clock: Clock;
  readonly #networks: readonly WifiNetwork[];
  readonly #log: Log | undefined;
  readonly #wifi: WifiDriver;
  readonly #scanner: WifiScanner;
  readonly #roaming: Roaming;
  readonly #beacons: BeaconWatch | undefined;
  readonly #alarm: Alarm;
  readonly #watchers: (() => void)[] = [];
  #address: string | undefined;
  /** The one that is joined or being joined, and those to try after it. */
  #network: WifiNetwork | undefined;
  #choices: Choice[] = [];
  #scans = 0;
  #tryAtMs = 0;
  #giveUpAtMs = 0;

  constructor(WiFi: WifiClass, clock: Clock, wifi: Wifi, log?: Log, beaconCount?: BeaconCount) {
    this.#clock = clock;
    this.#networks = networksOf(wifi);
    this.#log = log;
    this.#alarm = clock.alarm(() => this.#look());
    this.#wifi = new WiFi({ onChanged: () => this.#look() });
    this.#scanner = new WifiScanner(this.#wifi, clock, this.#networks);
    this.#roaming = new Roaming(clock, this.#scanner, (to, fromDbm) => this.#move(to, fromDbm));
    this.#beacons =
      beaconCount &&
      new BeaconWatch(clock, beaconCount, () => this.#leave("the access point fell silent"));
    this.#alarm.set(0);
  }

  address(): string | undefined {
    return this.#address;
  }

  signalDbm(): number | undefined {
    return this.#wifi.RSSI;
  }

  setBusy(isBusy: boolean): void {
    this.#roaming.setBusy(isBusy);
  }

  watch(onChange: () => void): void {
    this.#watchers.push(onChange);
  }

  #look(): void {
    const nowMs = this.#clock.nowMs();
    const { connection, address } = this.#wifi;
    const usable = connection >= READY && address?.includes(".") ? address : undefined;
    this.#alarm.set(nowMs + LOOK_MS);
    if (usable !== undefined) {
      this.#tryAtMs = 0;
      this.#giveUpAtMs = nowMs + JOIN_LIMIT_MS;
    } else if (connection > APART) {
      if (nowMs >= this.#giveUpAtMs) this.#startOver();
    } else if (nowMs < this.#tryAtMs) this.#alarm.set(this.#tryAtMs);
    else if (!this.#scanner.isScanning) this.#joinNext(nowMs);
    if (usable !== this.#address) this.#changeTo(usable);
    this.#beacons?.follow(usable !== undefined);
    this.#roaming.measure(usable === undefined ? undefined : this.#wifi.RSSI);
  }

  #startOver(): void {
    this.#log?.write("wifi: starting over, for want of an address");
    this.#wifi.disconnect();
  }

  #changeTo(address: string | undefined): void {
    this.#address = address;
    if (address !== undefined && this.#network) {
      this.#choices = [];
      this.#roaming.setShunned(this.#network, false);
      if (this.#networks.length > 1) this.#log?.write(`wifi: joined ${this.#network.ssid}`);
    }
    for (const onChange of this.#watchers) onChange();
  }

  #joinNext(nowMs: number): void {
    const networks = this.#networks;
    // With one network, the driver's own scan finds its best access point.
    const only = networks.length === 1 ? networks[0] : undefined;
    const choice = this.#choices.shift() ?? (only && { network: only });
    if (choice) {
      this.#join(choice, nowMs);
      return;
    }
    this.#scanner.scan(undefined, (sightings) => {
      // A hidden network is never seen, so those that are not take turns to be tried blind.
      const unseen = networks.filter((it) => !sightings.some(({ network }) => network === it));
      const blind = unseen[this.#scans++ % unseen.length];
      this.#choices = blind ? [...sightings, { network: blind }] : sightings;
      this.#alarm.set(0);
    });
  }

  #join({ network, heard }: Choice, nowMs: number): void {
    const { ssid, password } = network;
    this.#network = network;
    this.#tryAtMs = nowMs + LOOK_MS;
    this.#giveUpAtMs = nowMs + JOIN_LIMIT_MS;
    if (heard) this.#roaming.setShunned(network, true);
    try {
      // The driver would take an undefined password for the word "undefined".
      this.#wifi.connect({
        SSID: ssid,
        ...(password !== undefined && { password }),
        ...(heard && { channel: heard.channel }),
      });
    } catch {
      // The radio is busy. The next look tries again.
    }
  }

  #move(to: Sighting, fromDbm: number): void {
    const { SSID, RSSI } = to.heard;
    this.#choices = this.#network ? [to, { network: this.#network }] : [to];
    this.#leave(`moving from ${Math.round(fromDbm)} dBm to ${SSID} at ${RSSI} dBm`);
  }

  #leave(why: string): void {
    this.#log?.write(`wifi: ${why}`);
    this.#tryAtMs = this.#clock.nowMs() + LEAVE_MS;
    this.#wifi.disconnect();
    this.#look();
  }
}
