// The server's side of an INVITE, in either direction, which ends in a leg.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Call } from "../../../src/call/call.js";
import { freshNonce } from "../../../src/call/keys.js";
import { Dialog } from "../../../src/call/on-network/dialog.js";
import { agreedProtection } from "../../../src/call/on-network/leg-keys.js";
import { asksForTimer, SessionTimer } from "../../../src/call/on-network/session-timer.js";
import { BRISK, type Pace, STANDARD } from "../../../src/call/on-network/transactions.js";
import type { CallType } from "../../../src/floor/rank.js";
import type { Codec } from "../../../src/wire/rtp.js";
import { answeringDirection, type Sdp } from "../../../src/wire/sdp.js";
import { type Content, isSuccess, responseTo, type SipMessage } from "../../../src/wire/sip.js";
import {
  ACCEPT_CONTACT,
  ALLOW,
  decodeInvitation,
  encodeInvitation,
  type Invitation,
  sdpContent,
  sdpIn,
} from "../../../src/wire/sip-invitation.js";
import { serialHeader } from "../../../src/wire/sip-seal.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import type { Conference } from "../conference.js";
import { originOf } from "./endpoints.js";
import type { SocketPair } from "./leg-media.js";
import type { Legs } from "./legs.js";
import type { MediaPlane } from "./media-plane.js";
import type { Binding, Incoming, Leg, Subscriber } from "./subscriber.js";
import { codecsFor, priorityFor } from "./terms.js";

/** A handset answers by itself, so one that is silent for this long is out of reach. */
const RINGING: Pace = { firstGapMs: BRISK.firstGapMs, patienceMs: 3000 };
const RINGING_OTHERS: Pace = { ...STANDARD, patienceMs: 8000 };
/** A handset that has answered gives the call up itself if no packet of it gets through by then. */
const JOIN_WITHIN_MS = 3000;

/** What a leg is for. */
export interface Purpose {
  readonly kind: Call["kind"];
  /** The group, or the other party. */
  readonly with: Group | User;
  readonly fullDuplex: boolean;
  /** What a client that is invited is told. */
  readonly callType?: CallType;
  /** Asked for only once it is known whether there is a floor. */
  conference(hasFloor: boolean): Conference;
  /** Who has started a group's call, to tell a member who is invited. */
  readonly caller?: User;
  /** The SSRC of the only voice that the client will be sent, if there is only one. */
  readonly voiceSsrc?: number;
  onActivity?(): void;
  onEnd?(): void;
}

/** How the server's own INVITE has turned out. */
export type InviteOutcome =
  | { readonly is: "joined"; readonly leg: Leg }
  /** By the client's final response, or with 488 by the server, for a fault in its answer. */
  | { readonly is: "refused"; readonly status: number }
  | { readonly is: "timed-out" };

/** A leg that is being set up. */
interface Draft extends Pick<Binding, "source" | "origin"> {
  readonly subscriber: Subscriber;
  readonly purpose: Purpose;
  readonly dialog: Dialog;
  readonly sockets: SocketPair;
  readonly timer: SessionTimer | undefined;
}

export class Negotiator {
  readonly #ports: NetworkPorts;
  readonly #fleet: Fleet;
  readonly #plane: MediaPlane;
  readonly #legs: Legs;
  readonly #records: boolean;

  constructor(ports: NetworkPorts, fleet: Fleet, plane: MediaPlane, legs: Legs, records: boolean) {
    this.#records = records;
    this.#ports = ports;
    this.#fleet = fleet;
    this.#plane = plane;
    this.#legs = legs;
  }

  /** Why a call cannot be had with the client that wrote this SDP, if it cannot. */
  faultIn(sdp: Sdp, user: User, needsFloor: boolean): string | undefined {
    const { name, key } = user;
    if (needsFloor && !sdp.floor) return `${name} offers no floor control`;
    if (key !== undefined && !sdp.nonce) return `${name} has a key but offers no encryption`;
    if (key === undefined && sdp.nonce) return `${name} has no key in the fleet`;
    if (this.#plane.isTaken(sdp, user)) return `${name} claims another's SSRC or address`;
    return undefined;
  }

  /** Answers an INVITE in whose offer there is no fault. */
  accept({ request, source, subscriber }: Incoming, offer: Sdp, purpose: Purpose): Leg {
    const dialog = Dialog.incoming(this.#ports.random, request);
    const sockets = this.#socketsFor(subscriber, purpose);
    const draft = {
      subscriber,
      purpose,
      dialog,
      sockets,
      source,
      origin: originOf(request, source),
      timer: timerFor(request, offer),
    };
    const ours = this.#describe(draft, offer);
    const hasFloor = !purpose.fullDuplex && offer.floor !== undefined;
    const direction = answeringDirection(offer, hasFloor || purpose.fullDuplex);
    const answer = { ...ours, direction, floor: hasFloor ? ours.floor : undefined };
    const leg = this.#open(draft, offer, answer, offer);
    const assignedSsrc = offer.ssrc === undefined ? leg.media.ssrc : undefined;
    const floorSsrc = offer.floor?.floorSsrc === undefined ? undefined : leg.media.ssrc;
    leg.ours = { ...answer, floor: answer.floor && { ...answer.floor, assignedSsrc, floorSsrc } };
    const timed = draft.timer
      ? [ALLOW, ...draft.timer.answer(request, this.#ports.clock.nowMs())]
      : [];
    const content = this.#withContact(draft, timed, sdpContent(leg.ours));
    const response = responseTo(request, source, 200, dialog.localTag, content);
    subscriber.transactions.respond(response, source, () => {
      if (!leg.media.joined) this.#legs.hangUp(leg);
    });
    return leg;
  }

  /** Calls a registered user. The function returned calls it off, and silences `onOutcome`. */
  invite(
    subscriber: Subscriber,
    purpose: Purpose,
    onOutcome: (outcome: InviteOutcome) => void,
  ): () => void {
    const { user, transactions } = subscriber;
    const binding = subscriber.binding as Binding;
    const { source, origin, contact, isKeyup } = binding;
    // A handset is sent no more than it reads, so that long IDs still fit one Ethernet frame.
    const from = isKeyup ? `sip:${this.#legs.selfFor(source).address}` : purpose.with.uri;
    const dialog = Dialog.outgoing(this.#ports.random, from, user.uri, contact);
    const sockets = this.#socketsFor(subscriber, purpose);
    const timer = isKeyup ? undefined : new SessionTimer(false);
    const draft = { subscriber, purpose, dialog, sockets, source, origin, timer };
    const monitor = purpose.kind === "monitor";
    const offer = { ...this.#describe(draft, undefined), fullDuplex: purpose.fullDuplex, monitor };
    const further = timer
      ? [ACCEPT_CONTACT, ALLOW, "Answer-Mode: Auto", ...timer.requestHeaders(true)]
      : [];
    if (binding.seals) further.push(serialHeader(++binding.serial));
    const content = this.#withContact(
      draft,
      further,
      encodeInvitation(invitationFor(purpose), offer),
    );
    const invite = this.#legs.requestIn(dialog, "INVITE", source, content);
    let leg: Leg | undefined;
    subscriber.ringing = draft;
    transactions.request(invite, source, isKeyup ? RINGING : RINGING_OTHERS, (response) => {
      if (subscriber.ringing === draft) subscriber.ringing = undefined;
      // RFC 3261 13.2.2.3: the transaction has acknowledged a failure.
      if (response === undefined || !isSuccess(response)) {
        if (dialog.cancelled) return;
        onOutcome(response ? { is: "refused", status: response.status } : { is: "timed-out" });
        return;
      }
      // 13.2.2.4: every success is acknowledged, and one that is not wanted is then ended by BYE.
      dialog.confirm(response);
      timer?.responded(response, this.#ports.clock.nowMs());
      this.#legs.acknowledge(subscriber, dialog, response, source);
      // A late answer must not take the place of a call made since.
      const isSuperseded = subscriber.privateCall ?? subscriber.legs.displacedBy(purpose.kind);
      const overtaken = purpose.kind !== "private" && isSuperseded !== undefined;
      const answer = dialog.cancelled || overtaken ? undefined : sdpIn(response);
      if (
        answer &&
        this.faultIn(answer, user, !purpose.fullDuplex && purpose.kind !== "group") === undefined
      ) {
        leg = this.#open(draft, offer, answer, answer, (leg) => onOutcome({ is: "joined", leg }));
        leg.media.confirm();
        this.#endUnlessJoined(leg);
      } else {
        this.#legs.sayBye(subscriber, dialog, source);
        if (!dialog.cancelled) onOutcome({ is: "refused", status: 488 });
      }
    });
    return () => {
      dialog.cancelled = true;
      transactions.cancel(dialog.callId);
      if (leg) this.#legs.hangUp(leg);
    };
  }

  /** Whoever is waiting for this leg would otherwise wait until its silence was noticed. */
  #endUnlessJoined(leg: Leg): void {
    const { clock } = this.#ports;
    const alarm = clock.alarm(() => leg.media.joined || this.#legs.hangUp(leg));
    if (!leg.media.joined) alarm.set(clock.nowMs() + JOIN_WITHIN_MS);
  }

  /** A handset tells its calls apart by the server's ports. */
  #socketsFor({ legs, lastSockets, ringing }: Subscriber, { kind }: Purpose): SocketPair {
    const other = (kind === "group" && ringing) || legs.beside(kind)?.media;
    return this.#plane.socketsAfter(other?.sockets ?? lastSockets);
  }

  /** @param sdp Whichever of the two is the client's. */
  #open(draft: Draft, offer: Sdp, answer: Sdp, sdp: Sdp, onJoined?: (leg: Leg) => void): Leg {
    const { subscriber, purpose, dialog, sockets, source, origin, timer } = draft;
    const { user } = subscriber;
    const { kind, onEnd } = purpose;
    const terms = { kind, uri: purpose.with.uri, offer, answer };
    const protection = agreedProtection(this.#ports.crypto, user.key, terms, "server");
    if (protection === undefined) throw new Error("a leg was opened with a fault in its SDP");
    const hasFloor = answer.floor !== undefined;
    const [codec] = codecsFor(this.#fleet.codec, sdp) as [Codec];
    const repairs = offer.redundancy === true && answer.redundancy === true;
    const conference = purpose.conference(hasFloor);
    const priority = priorityFor(user, purpose.with, sdp);
    const ours = sdp === offer ? answer : offer;
    const mayTalk = hasFloor || purpose.fullDuplex;
    const floorSsrc = ours.floor?.floorSsrc;
    return this.#legs.open(
      { subscriber, kind, name: purpose.with.name, dialog, source, onEnd, mayTalk, timer, ours },
      {
        user,
        conference,
        sockets,
        sdp,
        origin,
        codec,
        repairs,
        hasFloor,
        priority,
        protection,
        floorSsrc,
        isRecorded: () => this.#records && "record" in purpose.with && purpose.with.record,
      },
      onJoined,
      purpose.onActivity,
    );
  }

  /** The server's SDP: an answer to `offer`, or with none an offer. */
  #describe(
    { subscriber: { user }, source, sockets, purpose, timer }: Draft,
    offer: Sdp | undefined,
  ): Sdp {
    const { address } = this.#legs.selfFor(source);
    return {
      voice: { address, port: sockets.voicePort },
      codecs: codecsFor(this.#fleet.codec, offer),
      redundancy: this.#fleet.voice.repair === "auto" && (offer === undefined || offer.redundancy),
      floor: {
        address,
        port: sockets.floorPort,
        queueing: offer?.floor?.queueing ?? true,
        priority: priorityFor(user, purpose.with, offer),
        implicitRequest: offer?.floor?.implicitRequest,
        floorSsrc: offer ? undefined : this.#plane.freeSsrc(),
      },
      ssrc: purpose.voiceSsrc,
      spelledOut: timer !== undefined,
      nonce: user.key === undefined ? undefined : freshNonce(this.#ports.random),
      repeatsGrant: true,
      echoes: offer ? offer.keepsAlive : true,
      streams: offer?.streams,
    };
  }

  #withContact(
    { dialog, source }: Draft,
    further: readonly string[],
    { headers, body }: Content,
  ): Content {
    const contact = this.#legs.contactFor(source);
    return { headers: [...dialog.recordRoute, contact, ...further, ...headers], body };
  }
}

/** A handset has keep-alives instead, and a plain phone that asks for none is left in peace. */
function timerFor(invite: SipMessage, offer: Sdp): SessionTimer | undefined {
  if (offer.keepsAlive) return undefined;
  const isMcptt = decodeInvitation(invite).sessionType !== undefined;
  return isMcptt || asksForTimer(invite) ? new SessionTimer(false) : undefined;
}

function invitationFor({ kind, caller, callType, with: { uri } }: Purpose): Invitation {
  return kind === "group"
    ? { sessionType: "prearranged", callingUser: caller?.uri, callingGroup: uri, callType }
    : { sessionType: "private", callingUser: uri, callType };
}
