import { randomInt } from "node:crypto";
import type { DatagramHandler, Endpoint, Link, OnLookedUp, Socket } from "../../hal/ports/link.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../src/wire/sip-port.js";
import { InputError } from "../files/input-error.js";
import type { Packet } from "../simulator/world/packet.js";
import { LOOPBACK, UdpLink } from "../sockets/node-ports.js";
import { ANY_ADDRESS, isLoopback } from "../sockets/own-address.js";

/** Clear of the off-network ports, and of those that systems give out by themselves. */
const LOWEST_PORT = 20_000;
const HIGHEST_PORT = 30_000;
const MAX_TRIES = 20;

/** The simulated radio hop between a handset on the page and the real network. */
export interface Crossing {
  nowMs(): number;
  /** Has something from the real network happen in the handset's own time. */
  soon?(event: () => void): void;
  /** Calls `arrive` once for each copy of the packet that gets across. */
  carry(packet: Packet, arrive: () => void): void;
}

/**
 * The link of a handset that uses a real server. Its three ports for that server are real UDP.
 * Every other port is on `simulated`, so an off-network group never leaves this process.
 */
export class DeskLink implements Link {
  /** The handset's SIP port. */
  readonly localPort: number;
  readonly #name: string;
  #serverAddress: string;
  readonly #simulated: Link;
  readonly #crossing: Crossing;
  readonly #udp: UdpLink;
  readonly #sockets = new Map<number, Socket>();
  readonly #handlers = new Map<number, DatagramHandler>();

  constructor(name: string, serverAddress: string, simulated: Link, crossing: Crossing) {
    this.#name = name;
    this.#serverAddress = serverAddress;
    this.#simulated = simulated;
    this.#crossing = crossing;
    this.#udp = new UdpLink(isLoopback(serverAddress) ? LOOPBACK : ANY_ADDRESS);
    this.localPort = this.#bindFreePorts();
  }

  address(): string {
    return this.#udp.addressTowards(this.#serverAddress);
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    this.#udp.lookUp(name, (address) => {
      this.#serverAddress = address ?? this.#serverAddress;
      this.#crossing.soon?.(() => onDone(address));
    });
  }

  watch(): void {}

  open(port: number, onDatagram: DatagramHandler): Socket {
    const real = this.#sockets.get(port);
    if (real === undefined) {
      // A simulated address could be this machine's own, which a handset takes for its echo.
      return this.#simulated.open(port, (bytes, address, from) =>
        onDatagram(bytes, address.replace(/^\d+/, "240"), from),
      );
    }
    this.#handlers.set(port, onDatagram);
    return {
      send: (lent, { address, port: toPort }) => {
        const packet: Packet = {
          ...{ atMs: this.#crossing.nowMs(), from: this.#name, to: "server", bytes: lent.slice() },
          source: { address: this.address(), port },
          destination: { address, port: toPort },
        };
        this.#crossing.carry(packet, () => real.send(packet.bytes, packet.destination));
      },
      join: () => {},
      close: () => this.#handlers.delete(port),
    };
  }

  close(): void {
    this.#udp.close();
  }

  #bindFreePorts(): number {
    for (let tries = 1; ; tries++) {
      const sipPort = 2 * randomInt(LOWEST_PORT / 2, HIGHEST_PORT / 2);
      try {
        for (const port of [sipPort, sipPort + VOICE_PORT_OFFSET, sipPort + FLOOR_PORT_OFFSET]) {
          const socket = this.#udp.open(port, (bytes, address, from) =>
            this.#receive(bytes, { address, port: from }, port),
          );
          this.#sockets.set(port, socket);
        }
        return sipPort;
      } catch (error) {
        this.#udp.close();
        this.#sockets.clear();
        if (!(error instanceof InputError) || tries === MAX_TRIES) throw error;
      }
    }
  }

  #receive(lent: Uint8Array, source: Endpoint, port: number): void {
    const packet: Packet = {
      ...{ atMs: this.#crossing.nowMs(), from: "server", to: this.#name, bytes: lent.slice() },
      source,
      destination: { address: this.address(), port },
    };
    this.#crossing.carry(packet, () =>
      this.#handlers.get(port)?.(packet.bytes.slice(), source.address, source.port),
    );
  }
}
