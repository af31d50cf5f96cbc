import type { Alarm, Clock } from "../ports/clock.js";
import type { DatagramHandler, Endpoint, Link, Socket } from "../ports/link.js";
import type { UdpClass, UdpDriver } from "./drivers.js";

/** The network interface under the sockets. */
export type Station = Pick<Link, "address" | "watch">;

/** Well inside the 260 s after which a switch that snoops on IGMP forgets a member. */
export const RENEW_MS = 60000;
/** After this many datagrams the audio gets a turn. */
export const MAX_PER_TURN = 8;
/** The driver's queue has no limit. Beyond this, over a second of voice, the oldest are dropped. */
const MAX_BACKLOG = 64;

interface Membership {
  readonly udp: UdpDriver;
  readonly address: string;
}

export class UdpLink implements Link {
  readonly #UDP: UdpClass;
  readonly #clock: Clock;
  readonly #station: Station;
  readonly #memberships: Memberships;

  constructor(UDP: UdpClass, clock: Clock, station: Station) {
    this.#UDP = UDP;
    this.#clock = clock;
    this.#station = station;
    this.#memberships = new Memberships(clock);
    station.watch(() => this.#memberships.renew());
  }

  address(): string | undefined {
    return this.#station.address();
  }

  watch(onChange: () => void): void {
    this.#station.watch(onChange);
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    return new UdpSocket(this.#UDP, this.#clock, this.#memberships, port, onDatagram);
  }
}

/** lwIP counts joins for the whole interface, and tells the network only of the first. */
class Memberships {
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  #all: Membership[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.renew());
    this.renew();
  }

  join(udp: UdpDriver, address: string): void {
    if (this.#all.some((held) => held.udp === udp && held.address === address)) return;
    this.#all.push({ udp, address });
    udp.add?.(address);
  }

  leaveAll(udp: UdpDriver): void {
    for (const held of this.#all) if (held.udp === udp) udp.remove?.(held.address);
    this.#all = this.#all.filter((held) => held.udp !== udp);
  }

  /** Every count goes to zero before any is raised again, or no report would be sent. */
  renew(): void {
    for (const { udp, address } of this.#all) udp.remove?.(address);
    for (const { udp, address } of this.#all) udp.add?.(address);
    this.#alarm.set(this.#clock.nowMs() + RENEW_MS);
  }
}

class UdpSocket implements Socket {
  readonly #memberships: Memberships;
  readonly #onDatagram: DatagramHandler;
  readonly #more: Alarm;
  #udp: UdpDriver | undefined;

  constructor(
    UDP: UdpClass,
    clock: Clock,
    memberships: Memberships,
    port: number,
    onDatagram: DatagramHandler,
  ) {
    this.#memberships = memberships;
    this.#onDatagram = onDatagram;
    this.#more = clock.alarm(() => this.#drain());
    this.#udp = new UDP({
      port,
      onReadable: (packetCount) => {
        for (let waiting = packetCount; waiting > MAX_BACKLOG; waiting--) this.#udp?.read();
        this.#drain();
      },
    });
  }

  send(bytes: Uint8Array, to: Endpoint): void {
    try {
      this.#udp?.write(bytes, to.address, to.port);
    } catch {
      // Lost, as on the air.
    }
  }

  join(address: string): void {
    if (this.#udp) this.#memberships.join(this.#udp, address);
  }

  close(): void {
    if (this.#udp) this.#memberships.leaveAll(this.#udp);
    this.#udp?.close();
    this.#udp = undefined;
  }

  #drain(): void {
    for (let count = 0; count < MAX_PER_TURN; count++) {
      const packet = this.#udp?.read();
      if (packet === undefined) return;
      this.#onDatagram(new Uint8Array(packet), packet.address, packet.port);
    }
    // The driver calls again only when another datagram arrives.
    this.#more.set(0);
  }
}
