import type { Endpoint } from "../../../hal/ports/link.js";

const FIRST_OUTSIDE_PORT = 40000;

/** A home router: it gives each port another outside, and lets in only answers. */
export class Nat {
  readonly address: string;
  readonly #mappings: { readonly insidePort: number; readonly peers: Set<string> }[] = [];

  constructor(address: string) {
    this.address = address;
  }

  /** Where a datagram from `insidePort` seems to come from. */
  outbound(insidePort: number, to: Endpoint): Endpoint {
    let index = this.#mappings.findIndex((mapping) => mapping.insidePort === insidePort);
    if (index < 0) index = this.#mappings.push({ insidePort, peers: new Set() }) - 1;
    this.#mappings[index]?.peers.add(`${to.address}:${to.port}`);
    return { address: this.address, port: FIRST_OUTSIDE_PORT + index };
  }

  /** The inside port that a datagram goes on to, if it is let in. */
  inbound(outsidePort: number, from: Endpoint): number | undefined {
    const mapping = this.#mappings[outsidePort - FIRST_OUTSIDE_PORT];
    return mapping?.peers.has(`${from.address}:${from.port}`) ? mapping.insidePort : undefined;
  }
}
