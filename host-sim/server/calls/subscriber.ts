// All that the server holds for one user. Each part has a limit, so no user can crowd out another.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Call } from "../../../src/call/call.js";
import type { Dialog } from "../../../src/call/on-network/dialog.js";
import type { Transactions } from "../../../src/call/on-network/transactions.js";
import type { Content, SipMessage } from "../../../src/wire/sip.js";
import type { User } from "../../fleet/fleet.js";
import type { Allowance } from "./allowance.js";
import type { CallSlots } from "./call-slots.js";
import type { LegMedia, SocketPair } from "./leg-media.js";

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
  /** The server's answer to the INVITE, for a client that asks again. */
  answer?: Content;
}

/** A private call, as either of its parties has it. */
export interface OngoingPrivateCall {
  /** It was placed as one, so no other emergency ends it. */
  readonly isEmergency: boolean;
  isRingingFrom(caller: Subscriber): boolean;
  /** Whether `cancel` is for the caller's INVITE, and in time. */
  isCancelledBy(cancel: SipMessage, source: Endpoint): boolean;
  /** @param status What the caller is told, if it is still waiting. */
  end(status?: number): void;
}

export interface Subscriber {
  readonly user: User;
  readonly transactions: Transactions;
  readonly requests: Allowance;
  readonly legs: CallSlots<Leg>;
  binding: Binding | undefined;
  /** The client whose calls these are. It outlasts a binding that runs out. */
  contact: string | undefined;
  /** From the first INVITE to the end. */
  privateCall: OngoingPrivateCall | undefined;
  /** The name of the last group that the user joined. */
  lastGroup?: string;
  /** Those of the last call in which the user was sent anything. */
  lastSockets: SocketPair | undefined;
  /** Those offered in the latest INVITE to the user, until that is answered. */
  ringing: { readonly sockets: SocketPair } | undefined;
}

/** An authenticated request. */
export interface Incoming {
  readonly request: SipMessage;
  readonly source: Endpoint;
  readonly subscriber: Subscriber;
}
