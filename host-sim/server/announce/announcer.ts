import type { Socket } from "node:dgram";
import { networkInterfaces } from "node:os";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { type Fleet, hostNameOf } from "../../fleet/fleet.js";
import {
  decodeMdns,
  isMdnsName,
  MDNS,
  mdnsSocket,
  multicastAddressesOf,
  multicastFrom,
} from "../../sockets/mdns.js";
import { ANY_ADDRESS, isLoopback, OwnAddresses } from "../../sockets/own-address.js";
import type { ServerLog } from "../events.js";
import { NameClaim, type Neighbourhood } from "./name-claim.js";

/** How soon a new address of this machine, or a new name in the fleet, is taken up. */
const LOOK_MS = 2000;
/** RFC 6762 11 */
const IP_TTL = 255;

/**
 * Answers to the fleet's `server`, if that is a name in .local, on the networks that the server
 * listens on. Otherwise, and on loopback, it opens no socket. A name that the fleet has given up is
 * still answered, so that a handset which was off can come for its new settings.
 */
export class Announcer implements Neighbourhood {
  addresses: readonly string[] = [];
  readonly #clock: Clock;
  readonly #fleet: Fleet;
  readonly #at: Endpoint;
  readonly #log: ServerLog;
  readonly #alarm: Alarm;
  readonly #claims = new Map<string, NameClaim>();
  #own: OwnAddresses | undefined;
  #socket: Socket | undefined;

  /** @param at Where the server listens for SIP. */
  constructor(clock: Clock, fleet: Fleet, at: Endpoint, log: ServerLog) {
    this.#clock = clock;
    this.#fleet = fleet;
    this.#at = at;
    this.#log = log;
    this.#alarm = clock.alarm(() => this.#look());
    if (!isLoopback(at.address)) this.#alarm.set(clock.nowMs());
  }

  isOfThisMachine(address: string): boolean {
    return multicastAddressesOf(ANY_ADDRESS).includes(address);
  }

  send(bytes: Uint8Array, own: string, to?: Endpoint): void {
    if (this.#socket === undefined) return;
    if (to === undefined) multicastFrom(this.#socket, own, bytes);
    else if (to.port > 0) this.#socket.send(bytes, to.port, to.address);
  }

  close(): void {
    this.#alarm.set(Number.POSITIVE_INFINITY);
    for (const claim of this.#claims.values()) claim.close();
    this.#socket?.close();
    this.#socket = undefined;
  }

  #look(): void {
    const name = hostNameOf(this.#fleet.server);
    const isNew = name !== undefined && isMdnsName(name) && !this.#claims.has(name);
    if (isNew) this.#socket ??= this.#open(name);
    if (isNew && !this.#socket) return;
    this.#alarm.set(this.#clock.nowMs() + LOOK_MS);
    if (this.#socket) this.#followAddresses(this.#socket);
    if (!isNew) return;
    const place = { address: name, port: this.#at.port };
    this.#claims.set(name, new NameClaim(this.#clock, place, this, this.#log));
  }

  #open(name: string): Socket | undefined {
    let failure: Error | undefined;
    const socket = mdnsSocket().on("error", (error) => {
      failure = error;
    });
    socket.bind({ port: MDNS.port, exclusive: true });
    if (failure) {
      socket.close();
      const text = `Cannot answer to ${name}, for want of UDP port ${MDNS.port}: ${failure.message}`;
      this.#log({ type: "warning", text });
      return undefined;
    }
    socket.setMulticastTTL(IP_TTL);
    socket.setTTL(IP_TTL);
    return socket.on("message", (bytes, from) => this.#receive(bytes, from));
  }

  #followAddresses(socket: Socket): void {
    const addresses = multicastAddressesOf(this.#at.address);
    if (addresses.join() === this.addresses.join()) return;
    this.addresses = addresses;
    this.#own = new OwnAddresses(networkInterfaces(), undefined);
    for (const address of addresses) {
      try {
        socket.addMembership(MDNS.address, address);
      } catch {
        // Its interface is a member already.
      }
    }
    for (const claim of this.#claims.values()) claim.start();
  }

  /** RFC 6762 5.5 and 11: only a neighbour is listened to, so nobody afar can aim answers at others. */
  #receive(bytes: Uint8Array, from: Endpoint): void {
    const shared = isLoopback(from.address) ? this.addresses : this.#own?.beside(from.address);
    const own = shared?.find((it) => this.addresses.includes(it));
    const packet = own && decodeMdns(bytes);
    if (packet) for (const claim of this.#claims.values()) claim.receive(packet, from, own);
  }
}
