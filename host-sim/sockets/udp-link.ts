import { createSocket, type Socket as UdpSocket } from "node:dgram";
import { networkInterfaces } from "node:os";
import type { DatagramHandler, Endpoint, OnLookedUp, Socket } from "../../hal/ports/link.js";
import { InputError } from "../files/input-error.js";
import { lookUp } from "./look-up.js";
import { ANY_ADDRESS, OwnAddresses } from "./own-address.js";
import type { RoutedLink } from "./routed-link.js";

/** Room for a burst while the process is busy. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 4 << 20;
/** What the system will not take at once waits in memory. Beyond this it is lost. */
const MAX_QUEUED_BYTES = 4 << 20;
const INTERFACES_FRESH_MS = 5000;

/** Lent each datagram, as it is sent or before it is handled. */
export type Tap = (bytes: Uint8Array, source: Endpoint, destination: Endpoint) => void;

export interface Tapped {
  tap: Tap | undefined;
}

export interface UdpOptions {
  /** Bound to 0.0.0.0, the address given to peers on none of our networks. */
  readonly outside?: string;
  /** Whether a link on another address may have the same ports, though one is on 0.0.0.0. */
  readonly sharesPorts?: boolean;
}

/** Real UDP over IPv4. */
export class UdpLink implements RoutedLink, Tapped {
  tap: Tap | undefined;
  readonly #host: string;
  #options: UdpOptions;
  readonly #closers = new Set<() => void>();
  #own: OwnAddresses | undefined;
  #ownAtMs = 0;

  constructor(host: string, options: UdpOptions = {}) {
    this.#host = host;
    this.#options = options;
  }

  set outside(outside: string) {
    this.#options = { ...this.#options, outside };
    this.#own = undefined;
  }

  isOfThisMachine(): boolean {
    try {
      this.#bind(0).close();
      return true;
    } catch {
      return false;
    }
  }

  address(): string {
    return this.#host === ANY_ADDRESS ? this.#ownAddresses().fallback : this.#host;
  }

  addressTowards(peer: string): string {
    return this.#host === ANY_ADDRESS ? this.#ownAddresses().towards(peer) : this.#host;
  }

  lookUp(name: string, onDone: OnLookedUp): void {
    const forget = (): boolean => this.#closers.delete(forget);
    this.#closers.add(forget);
    void lookUp(name, this.#host).then((address) => forget() && onDone(address));
  }

  /** A desktop's link is taken to be always up. */
  watch(): void {}

  /** Throws an `InputError` if the port cannot be had. */
  open(port: number, onDatagram: DatagramHandler): Socket {
    if (!isPort(port))
      throw new InputError(`There is no UDP port ${port}. Start from a lower one.`);
    const udp = this.#bind(port);
    const self = (peer: string): Endpoint => ({ address: this.addressTowards(peer), port });
    udp.on("message", (buffer, from) => {
      // A plain view, since `slice` on a Buffer would share memory where callers expect a copy.
      const bytes = new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
      this.tap?.(bytes, from, self(from.address));
      onDatagram(bytes, from.address, from.port);
    });
    let open = true;
    const close = (): void => {
      if (open) udp.close();
      open = false;
      this.#closers.delete(close);
    };
    this.#closers.add(close);
    return {
      send: (bytes, to) => {
        if (!open || !isPort(to.port) || udp.getSendQueueSize() > MAX_QUEUED_BYTES) return;
        this.tap?.(bytes, self(to.address), to);
        // The copy is for the rare datagram that has to wait.
        udp.send(Buffer.from(bytes), to.port, to.address);
      },
      // A socket that is bound to one address gets no multicast, so there is nothing to join.
      join: (address) => {
        if (open && this.#host === ANY_ADDRESS) udp.addMembership(address);
      },
      close,
    };
  }

  close(): void {
    for (const close of this.#closers) close();
  }

  #bind(port: number): UdpSocket {
    // Addresses here are always numeric. With no name to look up, bind and send happen at once.
    const udp = createSocket({
      type: "udp4",
      reuseAddr: this.#options.sharesPorts ?? false,
      lookup: (address, _options, done) => done(null, address, 4),
    });
    let failure: NodeJS.ErrnoException | undefined;
    udp.on("error", (error) => {
      failure = error;
    });
    udp.bind({ address: this.#host, port, exclusive: true });
    if (failure) {
      udp.close();
      throw new InputError(bindFailure(failure, this.#host, port));
    }
    try {
      udp.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
    } catch {
      // Linux grants what it can, and macOS refuses; its default then stands.
    }
    return udp;
  }

  #ownAddresses(): OwnAddresses {
    const nowMs = performance.now();
    if (this.#own === undefined || nowMs - this.#ownAtMs > INTERFACES_FRESH_MS) {
      this.#own = new OwnAddresses(networkInterfaces(), this.#options.outside);
      this.#ownAtMs = nowMs;
    }
    return this.#own;
  }
}

function isPort(port: number): boolean {
  return port > 0 && port < 0x10000;
}

function bindFailure({ code, message }: NodeJS.ErrnoException, host: string, port: number): string {
  if (code === "EADDRINUSE") return `UDP port ${port} on ${host} is in use by another program.`;
  if (code === "EADDRNOTAVAIL") return `${host} is not an address of this machine.`;
  if (code === "EACCES") return `This user may not open UDP port ${port}. Use one from 1024 up.`;
  return `Cannot open UDP port ${port} on ${host}: ${message}`;
}
