// What senders who have proved nothing may cost the server, or anyone whose address they forge.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { Allowance } from "./allowance.js";
import { endpointText } from "./endpoints.js";

const STRANGER_REQUESTS_PER_SECOND = 50;
/** Senders share this many allowances by a secret hash, so a new sender takes no new memory. */
const ALLOWANCES = 4096;
/** A challenge can be longer than a very terse request. This caps the excess, over all senders. */
const EXCESS_BYTES_PER_SECOND = 4000;
const LOG_LINES_PER_SECOND = 2;

export class Strangers {
  readonly #ports: NetworkPorts;
  readonly #salt: number;
  readonly #requests: Allowance[] = [];
  readonly #excessBytes = new Allowance(EXCESS_BYTES_PER_SECOND, EXCESS_BYTES_PER_SECOND);
  readonly #logLines = new Allowance(LOG_LINES_PER_SECOND, 10 * LOG_LINES_PER_SECOND);
  /** How many users are registered from each source. A proxy has many. */
  readonly #familiar = new Map<string, number>();

  constructor(ports: NetworkPorts) {
    this.#ports = ports;
    this.#salt = ports.random.uint32();
  }

  /** Whether a datagram from this source is worth reading. */
  admits(source: Endpoint): boolean {
    const key = endpointText(source);
    if (this.#familiar.has(key)) return true;
    let hash = this.#salt;
    for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    const slot = (hash >>> 16) % ALLOWANCES;
    this.#requests[slot] ??= new Allowance(
      STRANGER_REQUESTS_PER_SECOND,
      STRANGER_REQUESTS_PER_SECOND,
    );
    return this.#requests[slot].take(1, this.#ports.clock.nowMs());
  }

  mayReply(requestBytes: number, replyBytes: number): boolean {
    const excess = replyBytes - requestBytes;
    return excess <= 0 || this.#excessBytes.take(excess, this.#ports.clock.nowMs());
  }

  mayLog(): boolean {
    return this.#logLines.take(1, this.#ports.clock.nowMs());
  }

  /** A user's registration has moved. */
  moved(from: Endpoint | undefined, to: Endpoint | undefined): void {
    if (from) this.#count(endpointText(from), -1);
    if (to) this.#count(endpointText(to), 1);
  }

  #count(key: string, change: number): void {
    const count = (this.#familiar.get(key) ?? 0) + change;
    if (count > 0) this.#familiar.set(key, count);
    else this.#familiar.delete(key);
  }
}
