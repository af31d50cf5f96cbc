import type { Endpoint } from "../../../hal/ports/link.js";

/** One datagram, as it was sent. It never changes, so an observer may keep it. */
export interface Packet {
  readonly atMs: number;
  /** The sender's name. */
  readonly from: string;
  /** Undefined for multicast, and for an address that nobody has. */
  readonly to: string | undefined;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly bytes: Uint8Array;
}

export interface PacketObserver {
  /** Once for each datagram, whether or not it will arrive. */
  sent?(packet: Packet): void;
  /** Once for each copy that reaches a socket. */
  delivered?(packet: Packet, to: string, atMs: number): void;
}

export function isMulticast(address: string): boolean {
  const firstOctet = Number.parseInt(address, 10);
  return firstOctet >= 224 && firstOctet <= 239;
}

const SLAB_BYTES = 65536;
/** Room for any voice or floor packet. Longer ones are rare, and get a buffer of their own. */
const MAX_LENT_BYTES = 512;

/** Copies datagrams without an `ArrayBuffer` for each, which costs more than the rest of a send. */
export class PacketCopier {
  #slab = new ArrayBuffer(0);
  #used = 0;
  readonly #lentByLength: (Uint8Array | undefined)[] = new Array(MAX_LENT_BYTES + 1);

  keep(bytes: Uint8Array): Uint8Array {
    if (this.#used + bytes.length > this.#slab.byteLength) {
      this.#slab = new ArrayBuffer(Math.max(SLAB_BYTES, bytes.length));
      this.#used = 0;
    }
    const copy = new Uint8Array(this.#slab, this.#used, bytes.length);
    this.#used += bytes.length;
    copy.set(bytes);
    return copy;
  }

  /** A copy that the next call may overwrite. */
  lend(bytes: Uint8Array): Uint8Array {
    if (bytes.length > MAX_LENT_BYTES) return bytes.slice();
    const copy = this.#lentByLength[bytes.length] ?? new Uint8Array(bytes.length);
    this.#lentByLength[bytes.length] = copy;
    copy.set(bytes);
    return copy;
  }
}
