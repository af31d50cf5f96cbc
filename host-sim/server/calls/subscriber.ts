// All that the server holds for one user. Each part has a limit, so no user can crowd out another.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Call } from "../../../src/call/call.js";
import type { Dialog } from "../../../src/call/on-network/dialog.js";
import type { SessionTimer } from "../../../src/call/on-network/session-timer.js";
import type { Transactions } from "../../../src/call/on-network/transactions.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import type { SipMessage } from "../../../src/wire/sip.js";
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
  /** That of its REGISTERs, which a client keeps for as long as it is switched on (RFC 3261 10.2). */
  readonly callId: string;
  /** A Keyup handset, of any release. */
  readonly isKeyup: boolean;
  /** Its REGISTER had a seal, so nothing without one is believed of it. */
  readonly seals: boolean;
  /** Undefined unless it has said that its battery is low. */
  readonly lowBatteryPercent?: number;
  /** That of the last INVITE to it. */
  serial: number;
  heardAtMs: number;
}

/** A client that another has taken the place of. It may be the same one before a restart. */
export interface Displaced extends Pick<Binding, "callId" | "source"> {
  isReported: boolean;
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
  /** False for a client that has no way to ask for the floor. */
  readonly mayTalk: boolean;
  /** Undefined for a handset, whose keep-alives do the same job. */
  readonly timer: SessionTimer | undefined;
  /** The SDP that the server last sent. */
  ours: Sdp;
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
  /** The newest first. */
  displaced: readonly Displaced[];
  /** By event package. */
  readonly publications: Map<string, { readonly tag: string; readonly untilMs: number }>;
  /** The names of the groups that may call this user. */
  affiliations: ReadonlySet<string>;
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
