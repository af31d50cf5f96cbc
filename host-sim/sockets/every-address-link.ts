import { networkInterfaces } from "node:os";
import type { DatagramHandler, OnLookedUp, Socket } from "../../hal/ports/link.js";
import { ANY_ADDRESS, ipv4AddressesOf } from "./own-address.js";
import type { RoutedLink } from "./routed-link.js";
import { type Tap, type Tapped, UdpLink } from "./udp-link.js";

/** More than a fleet can have handsets, and a bound on what forged senders can cost. */
const MAX_PEERS = 50_000;
const LOOK_AGAIN_MS = 5000;

/** One port, with a socket on each address that it could have. */
interface OpenPort {
  readonly port: number;
  readonly onDatagram: DatagramHandler;
  readonly sockets: Map<UdpLink, Socket>;
}

/**
 * Listens on every address of this machine, and answers each peer from the address that the peer
 * used. A socket on 0.0.0.0 alone answers from the first address of its interface, which a handset
 * takes for a stranger. Node does not say where a datagram was sent, so each address has sockets
 * of its own.
 */
export class EveryAddressLink implements RoutedLink, Tapped {
  #outside: string | undefined;
  readonly #any: UdpLink;
  readonly #byAddress = new Map<string, UdpLink>();
  readonly #usedBy = new Map<string, UdpLink>();
  readonly #ports = new Set<OpenPort>();
  #lookedAtMs = -Infinity;

  /** @param outside The address that handsets are given. It may be a router's. */
  constructor(outside: string | undefined) {
    this.#outside = outside;
    this.#any = new UdpLink(ANY_ADDRESS, { outside, sharesPorts: true });
    this.#lookForAddresses();
  }

  set outside(outside: string) {
    this.#outside = this.#any.outside = outside;
  }

  get tap(): Tap | undefined {
    return this.#any.tap;
  }

  set tap(tap: Tap | undefined) {
    for (const link of this.#links()) link.tap = tap;
  }

  address(): string {
    return this.#any.address();
  }

  addressTowards(peer: string): string {
    const used = this.#usedBy.get(peer)?.address();
    const usual = this.#any.addressTowards(peer);
    // A peer on none of our networks may have come through a router, and knows only its address.
    const mayBeRouted = usual === this.#outside && !this.#byAddress.has(usual);
    return used === undefined || mayBeRouted ? usual : used;
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    this.#any.lookUp(name, onDone);
  }

  watch(): void {}

  open(port: number, onDatagram: DatagramHandler): Socket {
    // Shared ports would let a second server start beside the first, so the port is first had alone.
    new UdpLink(ANY_ADDRESS).open(port, () => {}).close();
    const open: OpenPort = { port, onDatagram, sockets: new Map() };
    for (const link of this.#links()) this.#bind(open, link);
    this.#ports.add(open);
    const any = open.sockets.get(this.#any) as Socket;
    return {
      send: (bytes, to) =>
        (open.sockets.get(this.#usedBy.get(to.address) ?? this.#any) ?? any).send(bytes, to),
      join: (address) => any.join(address),
      close: () => {
        this.#ports.delete(open);
        for (const socket of open.sockets.values()) socket.close();
      },
    };
  }

  close(): void {
    this.#ports.clear();
    for (const link of this.#links()) link.close();
  }

  #links(): UdpLink[] {
    return [this.#any, ...this.#byAddress.values()];
  }

  #bind({ port, onDatagram, sockets }: OpenPort, link: UdpLink): void {
    const socket = link.open(port, (bytes, address, fromPort) => {
      if (this.#usedBy.get(address) !== link) this.#heard(address, link);
      onDatagram(bytes, address, fromPort);
    });
    sockets.set(link, socket);
  }

  #heard(peer: string, link: UdpLink): void {
    this.#usedBy.delete(peer);
    if (link === this.#any) this.#lookForAddresses();
    else this.#usedBy.set(peer, link);
    if (this.#usedBy.size > MAX_PEERS) this.#usedBy.delete(this.#usedBy.keys().next().value ?? "");
  }

  /** At the start, and when a datagram comes to an address that the machine has gained since. */
  #lookForAddresses(): void {
    if (performance.now() - this.#lookedAtMs < LOOK_AGAIN_MS) return;
    this.#lookedAtMs = performance.now();
    const listed = ipv4AddressesOf(networkInterfaces()).map(({ address }) => address);
    // The system lists only the first address of the loopback network.
    for (const address of new Set([...listed, this.#outside ?? ANY_ADDRESS])) {
      if (address !== ANY_ADDRESS && !this.#byAddress.has(address)) this.#add(address);
    }
  }

  #add(address: string): void {
    const link = new UdpLink(address, { sharesPorts: true });
    if (!link.isOfThisMachine()) return;
    link.tap = this.tap;
    this.#byAddress.set(address, link);
    try {
      for (const open of this.#ports) this.#bind(open, link);
    } catch {
      // The address has gone again. The socket on 0.0.0.0 takes whatever still comes.
    }
  }
}
