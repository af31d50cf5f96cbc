// Where one stream of a leg goes, and from where its packets count.
import type { Endpoint } from "../../../hal/ports/link.js";
import { KEEP_ALIVE_MS } from "../../../src/call/on-network/keep-alives.js";
import { sameEndpoint } from "./endpoints.js";

/** In the clear, a port that is in use gives way to another only after two missed keep-alives. */
const HELD_FOR_MS = 2 * KEEP_ALIVE_MS + 1000;

export class MediaPath {
  /** Never an address that only the SDP names, until a packet has come from there. */
  to: Endpoint;
  #declared: Endpoint;
  #origin: string;
  #heardAtMs = -Infinity;

  /** @param origin The address that the client's SIP comes from, which behind NAT is the NAT's. */
  constructor(declared: Endpoint, origin: string) {
    this.#declared = declared;
    this.#origin = origin;
    this.to = { address: origin, port: declared.port };
  }

  /** Behind NAT, nothing reaches the client until one of its own packets has come. */
  get isProven(): boolean {
    return this.#heardAtMs > -Infinity;
  }

  /** With no key to go by, whether a packet from here can be the client's. */
  trusts(address: string, port: number, nowMs: number): boolean {
    if (port === this.to.port && address === this.to.address) return true;
    if (port === this.#declared.port && address === this.#declared.address) return true;
    return address === this.#origin && nowMs - this.#heardAtMs > HELD_FOR_MS;
  }

  /** An authentic packet has come from here, so this is where to answer. True if it has moved. */
  heard(address: string, port: number, nowMs: number): boolean {
    const { isProven, to } = this;
    if (port !== to.port || address !== to.address) this.to = { address, port };
    this.#heardAtMs = nowMs;
    return isProven && this.to !== to;
  }

  /** The client's new SDP may name another place. */
  declare(declared: Endpoint): void {
    if (sameEndpoint(this.#declared, declared) || declared.address === "0.0.0.0") return;
    this.#declared = declared;
    this.to = { address: this.#origin, port: declared.port };
    this.#heardAtMs = -Infinity;
  }

  /** The client's SIP now comes from elsewhere, so its NAT has made new bindings. */
  rebound(origin: string): void {
    this.#origin = origin;
    this.#heardAtMs = -Infinity;
  }
}
