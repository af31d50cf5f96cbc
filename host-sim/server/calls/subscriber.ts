// All that the server holds for one user. Each part has a limit, so no user can crowd out another.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Call } from "../../../src/call/call.js";
import type { Dialog } from "../../../src/call/on-network/dialog.js";
import type { Transactions } from "../../../src/call/on-network/transactions.js";
import type { SipMessage } from "../../../src/wire/sip.js";
import { isIpv4, parameter } from "../../../src/wire/sip-text.js";
import type { User } from "../../formats/fleet.js";
import type { Allowance } from "./allowance.js";
import type { Lane, LegMedia } from "./leg-media.js";
import type { PrivateCall } from "./private-call.js";

export interface Binding {
  readonly contact: string;
  /** Where the user's SIP comes from, which may be a NAT or a proxy. Requests go back there. */
  readonly source: Endpoint;
  readonly origin: string;
  readonly expiresAtMs: number;
}

/** The server's call with one client. */
export interface Leg {
  readonly subscriber: Subscriber;
  readonly kind: Call["kind"];
  /** The group's name or the other party's, for the log. */
  readonly name: string;
  readonly dialog: Dialog;
  readonly media: LegMedia;
  readonly onEnd: (() => void) | undefined;
  source: Endpoint;
  probing: boolean;
}

export interface Subscriber {
  readonly user: User;
  readonly transactions: Transactions;
  readonly requests: Allowance;
  /** At most one group call, and one other: the group is left only once a private call is up. */
  readonly legs: Set<Leg>;
  binding: Binding | undefined;
  /** From the first INVITE to the end. */
  privateCall: PrivateCall | undefined;
  /** That of the last call in which the user was sent anything. */
  lane: Lane | undefined;
}

/** An authenticated request. */
export interface Incoming {
  readonly request: SipMessage;
  readonly source: Endpoint;
  readonly subscriber: Subscriber;
}

/** The client's own address, or its NAT's: through a proxy, the one that the proxy saw. */
export function originOf({ via }: SipMessage, source: Endpoint): string {
  const first = via.length > 1 ? (via.at(-1) as string) : "";
  const seen = parameter(first, "received") ?? /\s([\d.]+)(?:[:;]|$)/.exec(first)?.[1] ?? "";
  return isIpv4(seen) ? seen : source.address;
}
