import type { Endpoint, Link } from "../../../hal/ports/link.js";
import type { Place } from "../../settings.js";
import { isIpv4 } from "../../wire/sip-text.js";

/** Not 0.0.0.0, which some DNS servers give for a name that they block, and not a group's. */
export function isOneMachine(address: string): boolean {
  const first = Number.parseInt(address, 10);
  return first > 0 && first < 224;
}

/** Where the server is. The last address of a name stands until a look-up gives another. */
export class ServerFinder {
  /** Its address is "" until the name has been found. */
  endpoint: Endpoint;
  /** What the last look-up gave, for the log. */
  outcome: string | undefined;
  readonly #link: Link;
  readonly #name: string | undefined;
  #isLooking = false;

  constructor(link: Link, { address, port }: Place) {
    this.#link = link;
    this.#name = isIpv4(address) ? undefined : address;
    this.endpoint = { address: this.#name === undefined ? address : "", port };
  }

  get isKnown(): boolean {
    return this.endpoint.address !== "";
  }

  /** Does nothing without a name, or while a look-up is under way. */
  lookUp(onDone: (elsewhere: Endpoint | undefined) => void): void {
    const name = this.#name;
    if (name === undefined || this.#isLooking) return;
    this.#isLooking = true;
    this.#link.lookUp?.(name, (address) => {
      const isFound = address !== undefined && isOneMachine(address);
      const { endpoint } = this;
      this.#isLooking = false;
      this.outcome = isFound ? `${name} is at ${address}` : `${name} was not found`;
      onDone(
        isFound && address !== endpoint.address ? { address, port: endpoint.port } : undefined,
      );
    });
  }
}
