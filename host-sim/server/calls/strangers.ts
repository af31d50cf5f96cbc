// What senders who have proved nothing may cost the server, or anyone whose address they forge.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { Allowance } from "./allowance.js";
import { endpointText } from "./endpoints.js";

const STRANGER_REQUESTS_PER_SECOND = 50;
/** Each user who is registered from an address adds this much, since a proxy has many. */
const FAMILIAR_REQUESTS_PER_SECOND = 200;
/** Reading this many takes about a tenth of a core, so that is all that a flood can take. */
const ALL_REQUESTS_PER_SECOND = 1000;
/** What a registered user is sure of, however great the flood: its probes, and a call now and then. */
const RESERVED_PER_SECOND = 2;
const RESERVED_AT_ONCE = 30;
/** With these, a whole fleet can register at the same moment. */
const REQUESTS_TO_REGISTER = 8;
/** Senders share this many allowances by a secret hash, so a new sender takes no new memory. */
const ALLOWANCES = 4096;
/** A challenge can be longer than a very terse request. This caps the excess, over all senders. */
const EXCESS_BYTES_PER_SECOND = 4000;
const LOG_LINES_PER_SECOND = 2;

/** A source from which users are registered. Anyone can forge it, so it too has limits. */
interface Familiar {
  users: number;
  /** Both are counted for one user. */
  readonly reserved: Allowance;
  readonly requests: Allowance;
}

export class Strangers {
  readonly #ports: NetworkPorts;
  readonly #salt: number;
  readonly #requests: Allowance[] = [];
  readonly #excessBytes = new Allowance(EXCESS_BYTES_PER_SECOND, EXCESS_BYTES_PER_SECOND);
  readonly #logLines = new Allowance(LOG_LINES_PER_SECOND, 10 * LOG_LINES_PER_SECOND);
  readonly #familiar = new Map<string, Familiar>();
  readonly #all: Allowance;

  constructor(ports: NetworkPorts, users: number) {
    const atOnce = ALL_REQUESTS_PER_SECOND + REQUESTS_TO_REGISTER * users;
    this.#all = new Allowance(ALL_REQUESTS_PER_SECOND, atOnce);
    this.#ports = ports;
    this.#salt = ports.random.uint32();
  }

  /** Whether a datagram from this source is worth reading. */
  admits(source: Endpoint): boolean {
    const key = endpointText(source);
    const nowMs = this.#ports.clock.nowMs();
    const familiar = this.#familiar.get(key);
    const share = 1 / (familiar?.users ?? 1);
    if (familiar?.reserved.take(share, nowMs)) return true;
    if (!this.#all.has(1, nowMs)) return false;
    const own = familiar?.requests ?? this.#allowanceOf(key);
    return own.take(share, nowMs) && this.#all.take(1, nowMs);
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
    if (to) this.#count(endpointText(to), 1);
    if (from) this.#count(endpointText(from), -1);
  }

  #allowanceOf(key: string): Allowance {
    let hash = this.#salt;
    for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x9e3779b1);
    const slot = (hash >>> 16) % ALLOWANCES;
    this.#requests[slot] ??= new Allowance(
      STRANGER_REQUESTS_PER_SECOND,
      STRANGER_REQUESTS_PER_SECOND,
    );
    return this.#requests[slot];
  }

  #count(key: string, change: number): void {
    const familiar = this.#familiar.get(key) ?? {
      users: 0,
      reserved: new Allowance(RESERVED_PER_SECOND, RESERVED_AT_ONCE),
      requests: new Allowance(FAMILIAR_REQUESTS_PER_SECOND, FAMILIAR_REQUESTS_PER_SECOND),
    };
    familiar.users += change;
    if (familiar.users > 0) this.#familiar.set(key, familiar);
    else this.#familiar.delete(key);
  }
}
