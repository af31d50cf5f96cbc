import type { Alarm, Clock } from "../ports/clock.js";
import type { DatagramHandler, Endpoint, Link, Losses, OnLookedUp, Socket } from "../ports/link.js";
import type { Resolver, UdpClass, UdpDriver } from "./drivers.js";

/** The network interface under the sockets. */
export type Station = Pick<Link, "address" | "signalDbm" | "setBusy" | "watch">;

/** Well inside the 260 s after which a switch that snoops on IGMP forgets a member. */
export const RENEW_MS = 60000;
/** After this many datagrams the audio gets a turn. */
export const MAX_PER_TURN = 8;
/** The driver's queue has no limit. Beyond this, over a second of voice, the oldest are dropped. */
const MAX_BACKLOG = 64;

/** How soon a socket that the driver would not open is tried again. */
const RETRY_MS = 1000;
/** How often the resolver is asked whether it has an answer. */
const ANSWER_POLL_MS = 50;

interface Membership {
  readonly udp: UdpDriver;
  readonly address: string;
}

/** What the sockets of one link have in common. */
interface Stack {
  readonly UDP: UdpClass;
  readonly clock: Clock;
  readonly memberships: Memberships;
  readonly losses: Losses;
  /** By port, whether or not the driver has opened them yet. */
  readonly sockets: Map<number, UdpSocket>;
}

export class UdpLink implements Link {
  readonly losses: Losses = { unread: 0, unsent: 0 };
  readonly #station: Station;
  readonly #stack: Stack;
  readonly #resolver: Resolver | undefined;
  #poll: Alarm | undefined;
  #onLookedUp: OnLookedUp | undefined;

  constructor(UDP: UdpClass, clock: Clock, station: Station, resolver?: Resolver) {
    const memberships = new Memberships(clock);
    const sockets = new Map<number, UdpSocket>();
    this.#station = station;
    this.#resolver = resolver;
    this.#stack = { UDP, clock, memberships, sockets, losses: this.losses };
    // This watcher is the first, so the others find their sockets open.
    station.watch(() => {
      memberships.renew();
      for (const socket of sockets.values()) socket.wake();
    });
  }

  address(): string | undefined {
    return this.#station.address();
  }

  signalDbm(): number | undefined {
    return this.#station.signalDbm?.();
  }

  setBusy(isBusy: boolean): void {
    this.#station.setBusy?.(isBusy);
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    this.#onLookedUp = onDone;
    this.#resolver?.start(name);
    this.#pollSoon();
  }

  watch(onChange: () => void): void {
    this.#station.watch(onChange);
  }

  open(port: number, onDatagram: DatagramHandler): Socket {
    const { sockets } = this.#stack;
    if (sockets.has(port)) throw new Error(`Port ${port} is open already.`);
    const socket = new UdpSocket(this.#stack, port, onDatagram);
    sockets.set(port, socket);
    return socket;
  }

  #pollSoon(): void {
    const { clock } = this.#stack;
    this.#poll ??= clock.alarm(() => {
      const answer = this.#resolver ? this.#resolver.answer() : "";
      if (answer === undefined) this.#pollSoon();
      else this.#onLookedUp?.(answer || undefined);
    });
    this.#poll.set(clock.nowMs() + ANSWER_POLL_MS);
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

/** The driver opens no socket while there is no network, so this one waits for it. */
class UdpSocket implements Socket {
  readonly #stack: Stack;
  readonly #port: number;
  readonly #onDatagram: DatagramHandler;
  readonly #alarm: Alarm;
  readonly #groups: string[] = [];
  #udp: UdpDriver | undefined;

  constructor(stack: Stack, port: number, onDatagram: DatagramHandler) {
    this.#stack = stack;
    this.#port = port;
    this.#onDatagram = onDatagram;
    this.#alarm = stack.clock.alarm(() => (this.#udp ? this.#drain() : this.wake()));
    if (this.#open() === "bind failed") {
      this.#alarm.set(Number.POSITIVE_INFINITY);
      throw new Error(`Port ${port} is taken.`);
    }
  }

  /** Asks the driver again, if it has refused so far. */
  wake(): void {
    if (this.#udp === undefined) this.#open();
  }

  send(bytes: Uint8Array, to: Endpoint): void {
    try {
      if (this.#udp) this.#udp.write(bytes, to.address, to.port);
      else this.#stack.losses.unsent++;
    } catch {
      this.#stack.losses.unsent++;
    }
  }

  join(address: string): void {
    if (this.#groups.includes(address)) return;
    this.#groups.push(address);
    if (this.#udp) this.#stack.memberships.join(this.#udp, address);
  }

  close(): void {
    const { sockets, memberships } = this.#stack;
    if (sockets.get(this.#port) === this) sockets.delete(this.#port);
    this.#alarm.set(Number.POSITIVE_INFINITY);
    if (this.#udp) memberships.leaveAll(this.#udp);
    this.#udp?.close();
    this.#udp = undefined;
  }

  /** Returns the driver's reason if it refuses. */
  #open(): string | undefined {
    const { UDP, clock, memberships } = this.#stack;
    try {
      this.#udp = new UDP({ port: this.#port, onReadable: (count) => this.#readable(count) });
    } catch (error) {
      this.#alarm.set(clock.nowMs() + RETRY_MS);
      return (error as Error).message;
    }
    for (const address of this.#groups) memberships.join(this.#udp, address);
    return undefined;
  }

  #readable(packetCount: number): void {
    for (let waiting = packetCount; waiting > MAX_BACKLOG; waiting--) {
      this.#udp?.read();
      this.#stack.losses.unread++;
    }
    this.#drain();
  }

  #drain(): void {
    for (let count = 0; count < MAX_PER_TURN; count++) {
      const packet = this.#udp?.read();
      if (packet === undefined) return;
      this.#onDatagram(new Uint8Array(packet), packet.address, packet.port);
    }
    // The driver calls again only when another datagram arrives.
    if (this.#udp) this.#alarm.set(0);
  }
}
