import type { Endpoint, Link, OnLookedUp } from "../../../hal/ports/link.js";
import { DEFAULT_NETWORK, type Network, type Position } from "../scenario/scenario.js";
import { Hop } from "./hop.js";
import { Nat } from "./nat.js";
import { isMulticast, type Packet, PacketCopier, type PacketObserver } from "./packet.js";
import type { Scheduler } from "./scheduler.js";
import { SeededRandom } from "./seeded-random.js";
import { SleepingRadio } from "./sleeping-radio.js";
import { type Air, Station } from "./station.js";

const WIRE_DELAY_MS = 1;
const MAX_UDP_BYTES = 65507;
/** How long a link takes, at most, to renew a multicast membership that a switch forgot. */
const MEMBERSHIP_RENEWAL_MS = 10_000;
/** How long lwIP waits after each query for a name. */
const QUERY_WAITS_MS = [1000, 1000, 2000, 3000];

/**
 * The network between the nodes. Two wired nodes reach each other without fail; any other pair is
 * one radio hop apart. Nodes go by their names.
 */
export class Medium {
  /** Replace it to change what happens to packets sent from then on. */
  network: Network;
  readonly #scheduler: Scheduler;
  readonly #seed: number;
  readonly #byName = new Map<string, Station>();
  readonly #byAddress = new Map<string, Station>();
  readonly #byHostName = new Map<string, Station>();
  readonly #members = new Map<string, Set<Station>>();
  readonly #observers: PacketObserver[] = [];
  readonly #copier = new PacketCopier();
  readonly #air: Air = {
    send: (from, port, bytes, to) => this.#send(from, port, bytes, to),
    lookUp: (station, name, onDone) => this.#lookUp(station, name, QUERY_WAITS_MS, onDone),
    join: (station, address) =>
      this.#members.set(address, (this.#members.get(address) ?? new Set()).add(station)),
  };
  #addressCount = 0;
  #cutCount = 0;
  #stalledUntilMs = 0;

  constructor(scheduler: Scheduler, seed = 1, network: Partial<Network> = {}) {
    this.#scheduler = scheduler;
    this.#seed = seed;
    this.network = { ...DEFAULT_NETWORK, ...network };
  }

  /** Adds a node whose link is up. Addresses are given out in order, from 10.0.0.1. */
  attach(name: string, kind: "radio" | "wired" = "radio"): Link {
    if (this.#byName.has(name)) throw new Error(`There is already a node named ${name}.`);
    const hop = (way: string): Hop => new Hop(new SeededRandom(this.#seed, "hop", name, way));
    const radio = kind === "radio" ? { up: hop("up"), down: hop("down") } : undefined;
    const station = new Station(this.#air, name, radio);
    this.#byName.set(name, station);
    station.setAddress(this.#newAddress(station, "10"));
    return station;
  }

  /** The node answers to this host name from now on. */
  announce(name: string, hostName: string): void {
    this.#byHostName.set(hostName, this.#station(name));
  }

  observe(observer: PacketObserver): void {
    this.#observers.push(observer);
  }

  /** These reach only each other from now on. Their links stay up. */
  cut(names: readonly string[]): void {
    this.#cutCount++;
    for (const name of names) this.#station(name).side = this.#cutCount;
  }

  restore(names: readonly string[]): void {
    for (const name of names) this.#station(name).side = 0;
  }

  block(from: string, to: string): void {
    this.#station(from).blockedTo.add(this.#station(to));
  }

  unblock(from: string, to: string): void {
    this.#station(from).blockedTo.delete(this.#station(to));
  }

  move(name: string, position: Position): void {
    this.#station(name).position = position;
  }

  /** Holds every packet on the air for this long, then delivers them all. */
  stall(forMs: number): void {
    this.#stalledUntilMs = Math.max(this.#stalledUntilMs, this.#scheduler.nowMs() + forMs);
  }

  /** Drops the link for this long. It comes back with a new address. */
  roam(name: string, forMs: number): void {
    const station = this.#station(name);
    this.#byAddress.delete(station.address() ?? "");
    station.downUntilMs = this.#scheduler.nowMs() + forMs;
    station.setAddress(undefined);
    this.#scheduler.at(station.downUntilMs, () => {
      if (station.address() !== undefined || this.#scheduler.nowMs() < station.downUntilMs) return;
      station.setAddress(this.#newAddress(station, "10"));
    });
  }

  /** The node is not told. A second call is a router that restarts with another outside address. */
  putBehindNat(name: string): void {
    const station = this.#station(name);
    station.nat = new Nat(this.#newAddress(station, "100"));
  }

  /** While a node dozes, its access point holds what is sent to it until a beacon. */
  setDozing(name: string, isDozing: boolean): void {
    const station = this.#station(name);
    station.sleeping?.switchOn();
    station.sleeping = isDozing ? new SleepingRadio(this.#scheduler) : undefined;
  }

  /** The node gets no multicast until its link has renewed its memberships. */
  forgetMulticast(name: string): void {
    this.#station(name).noMulticastUntilMs = this.#scheduler.nowMs() + MEMBERSHIP_RENEWAL_MS;
  }

  #station(name: string): Station {
    const station = this.#byName.get(name);
    if (station === undefined) throw new Error(`There is no node named ${name}.`);
    return station;
  }

  /** Private addresses are 10.0.x.x and up; a carrier's, outside a NAT, are 100.64.x.x and up. */
  #newAddress(station: Station, firstOctet: "10" | "100"): string {
    const subnet = Math.floor(this.#addressCount / 250) + (firstOctet === "100" ? 64 * 256 : 0);
    const address = `${firstOctet}.${subnet >> 8}.${subnet & 255}.${1 + (this.#addressCount % 250)}`;
    this.#addressCount++;
    this.#byAddress.set(address, station);
    return address;
  }

  #send(from: Station, port: number, bytes: Uint8Array, to: Endpoint): void {
    const address = from.address();
    if (address === undefined || bytes.length > MAX_UDP_BYTES) return;
    from.sleeping?.switchOn();
    const receiver = this.#byAddress.get(to.address);
    const multicast = receiver === undefined && isMulticast(to.address);
    const packet: Packet = {
      atMs: this.#scheduler.nowMs(),
      from: from.name,
      to: receiver?.name,
      source: from.nat && !multicast ? from.nat.outbound(port, to) : { address, port },
      destination: { address: to.address, port: to.port },
      bytes: this.#copier.keep(bytes),
    };
    for (const observer of this.#observers) observer.sent?.(packet);
    if (receiver !== undefined) this.#carry(packet, from, receiver);
    if (!multicast) return;
    for (const member of this.#members.get(to.address) ?? []) {
      if (member !== from) this.#carry(packet, from, member);
    }
  }

  #carry(packet: Packet, from: Station, to: Station): void {
    if (!this.#reaches(from, to)) return;
    const hop = to.radio?.down ?? from.radio?.up;
    if (hop === undefined) {
      this.#scheduler.at(packet.atMs + WIRE_DELAY_MS, () => this.#deliver(packet, to));
      return;
    }
    const arrive = (): void => {
      if (this.#scheduler.nowMs() < this.#stalledUntilMs) {
        this.#scheduler.at(this.#stalledUntilMs, arrive);
      } else if (to.sleeping) {
        to.sleeping.offer(() => this.#deliver(packet, to), this.network.beaconMs);
      } else {
        this.#deliver(packet, to);
      }
    };
    for (let copies = hop.copies(this.network); copies > 0; copies--) {
      this.#scheduler.at(hop.arrivalMs(this.network, packet.atMs), arrive);
    }
  }

  /** Like DHCP, this is beneath the link: it takes its time, but is no packet and is never lost. */
  #lookUp(from: Station, name: string, waitsMs: readonly number[], onDone: OnLookedUp): void {
    const [nowMs, host] = [this.#scheduler.nowMs(), this.#byHostName.get(name)];
    const [waitMs, ...laterMs] = waitsMs;
    const isHeard =
      host && from.address() && this.#reaches(from, host) && this.#reaches(host, from);
    const address = isHeard ? host.address() : undefined;
    if (waitMs === undefined) onDone(undefined);
    else if (address) this.#scheduler.at(nowMs + 2 * this.network.delayMs, () => onDone(address));
    else this.#scheduler.at(nowMs + waitMs, () => this.#lookUp(from, name, laterMs, onDone));
  }

  #reaches(from: Station, to: Station): boolean {
    return from.side === to.side && !from.blockedTo.has(to) && this.#inRange(from, to);
  }

  #inRange({ position: a }: Station, { position: b }: Station): boolean {
    return !a || !b || Math.hypot(a[0] - b[0], a[1] - b[1]) <= this.network.rangeM;
  }

  #deliver(packet: Packet, to: Station): void {
    const { source } = packet;
    const nowMs = this.#scheduler.nowMs();
    const handler = to.handlerOf(packet, nowMs);
    if (handler === undefined) return;
    for (const observer of this.#observers) observer.delivered?.(packet, to.name, nowMs);
    handler(this.#copier.lend(packet.bytes), source.address, source.port);
  }
}
