// The ports on a real machine: its clock, its UDP and its entropy.
import { randomInt } from "node:crypto";
import type { NetworkPorts } from "../../hal/ports/board.js";
import type { Random } from "../../hal/ports/random.js";
import { EveryAddressLink } from "./every-address-link.js";
import { NODE_CRYPTO } from "./node-crypto.js";
import { ANY_ADDRESS } from "./own-address.js";
import { RealClock } from "./real-clock.js";
import { UdpLink } from "./udp-link.js";

export { UdpLink };

export const LOOPBACK = "127.0.0.1";

export const REAL_RANDOM: Random = { uint32: () => randomInt(2 ** 32) };

export interface NodePorts extends NetworkPorts {
  readonly clock: RealClock;
  readonly link: UdpLink | EveryAddressLink;
  /** Stops every alarm and closes every socket, so that the process can end. */
  close(): void;
}

/** @param host The address to bind, or 0.0.0.0 for all. See `EveryAddressLink` for `outside`. */
export function nodePorts(host = LOOPBACK, outside?: string): NodePorts {
  const clock = new RealClock();
  const link = host === ANY_ADDRESS ? new EveryAddressLink(outside) : new UdpLink(host);
  return {
    clock,
    link,
    random: REAL_RANDOM,
    crypto: NODE_CRYPTO,
    close: () => {
      clock.close();
      link.close();
    },
  };
}
