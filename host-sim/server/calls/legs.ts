// Sets up, watches and ends the server's call with each client.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Call } from "../../../src/call/call.js";
import { freshNonce } from "../../../src/call/keys.js";
import { Dialog, token, viaOf } from "../../../src/call/on-network/dialog.js";
import { agreedProtection, type Terms } from "../../../src/call/on-network/leg-keys.js";
import { LOST_AFTER_MS } from "../../../src/call/on-network/registration.js";
import { BRISK, type Pace } from "../../../src/call/on-network/transactions.js";
import type { Codec } from "../../../src/wire/rtp.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import { type Content, isSuccess, responseTo } from "../../../src/wire/sip.js";
import {
  encodeInvitation,
  FEATURE_TAGS,
  sdpContent,
  sdpIn,
} from "../../../src/wire/sip-invitation.js";
import type { User } from "../../formats/fleet.js";
import { addressTowards } from "../../net/routed-link.js";
import type { Conference } from "../conference.js";
import type { ServerLog } from "../events.js";
import { type Lane, type LegMedia, priorityFor } from "./leg-media.js";
import type { MediaPlane } from "./media-plane.js";
import { endpointText, sameEndpoint } from "./strangers.js";
import { type Binding, type Incoming, type Leg, originOf, type Subscriber } from "./subscriber.js";

/** A handset answers by itself, so one that is silent for this long is out of reach. */
export const RINGING: Pace = { firstGapMs: BRISK.firstGapMs, patienceMs: 3000 };
const PROBING: Pace = { firstGapMs: 400, patienceMs: 3000 };

/** What a leg is for. */
export interface Purpose {
  readonly kind: Call["kind"];
  /** The group, or the other party. */
  readonly with: { readonly name: string; readonly uri: string };
  readonly fullDuplex: boolean;
  /** Asked for only once it is known whether there is a floor. */
  conference(hasFloor: boolean): Conference;
  onEnd?(): void;
}

export class Legs {
  readonly #ports: NetworkPorts;
  readonly #sipPort: number;
  readonly #codec: Codec;
  readonly #plane: MediaPlane;
  readonly #log: ServerLog;

  constructor(
    ports: NetworkPorts,
    sipPort: number,
    codec: Codec,
    plane: MediaPlane,
    log: ServerLog,
  ) {
    this.#ports = ports;
    this.#sipPort = sipPort;
    this.#codec = codec;
    this.#plane = plane;
    this.#log = log;
  }

  respond({ request, source, subscriber }: Incoming, status: number, content?: Content): void {
    const tag = token(this.#ports.random, 1);
    subscriber.transactions.respond(responseTo(request, source, status, tag, content), source);
  }

  refuse(incoming: Incoming, status: number, reason: string): void {
    this.respond(incoming, status);
    this.#log({ type: "refused", from: endpointText(incoming.source), reason });
  }

  /** Why a call cannot be had with the client that wrote this SDP, if it cannot. */
  faultIn(sdp: Sdp, user: User, needsFloor: boolean): string | undefined {
    if (!sdp.codecs.includes(this.#codec)) return `${user.name} does not offer ${this.#codec}`;
    if (needsFloor && !sdp.floor) return `${user.name} offers no floor control`;
    if (user.key !== undefined && !sdp.nonce)
      return `${user.name} has a key but offers no encryption`;
    if (user.key === undefined && sdp.nonce) return `${user.name} has no key in the fleet`;
    if (this.#plane.isTaken(sdp, user)) return `${user.name} claims another's SSRC or address`;
    return undefined;
  }

  /** Answers an INVITE in whose offer there is no fault. */
  accept(incoming: Incoming, offer: Sdp, purpose: Purpose): Leg {
    const { request, source, subscriber } = incoming;
    const dialog = Dialog.incoming(this.#ports.random, request);
    const lane = this.#plane.laneAfter(subscriber.lane);
    const ours = this.#describe(subscriber.user, source, lane, offer);
    const answer = { ...ours, floor: purpose.fullDuplex ? undefined : ours.floor };
    const at = { source, origin: originOf(request, source) };
    const leg = this.#open(subscriber, dialog, at, lane, purpose, { offer, answer }, offer);
    const assignedSsrc = offer.ssrc === undefined ? leg.media.ssrc : undefined;
    const floor = answer.floor && { ...answer.floor, assignedSsrc };
    const { headers, body } = sdpContent({ ...answer, floor });
    const content = { headers: [...dialog.recordRoute, this.#contact(source), ...headers], body };
    const response = responseTo(request, source, 200, dialog.localTag, content);
    subscriber.transactions.respond(response, source, () => {
      if (!leg.media.joined) this.hangUp(leg);
    });
    return leg;
  }

  /**
   * Calls a registered user. `onResult` gets the leg, or the status of the failure: 0 for silence.
   * The function returned calls it off, after which `onResult` is not called.
   */
  invite(subscriber: Subscriber, purpose: Purpose, onResult: (result: Leg | number) => void) {
    const { user, transactions } = subscriber;
    const binding = subscriber.binding as Binding;
    const { source } = binding;
    const dialog = Dialog.outgoing(this.#ports.random, purpose.with.uri, user.uri, binding.contact);
    const lane = this.#plane.laneAfter(subscriber.lane);
    const offer = {
      ...this.#describe(user, source, lane, undefined),
      fullDuplex: purpose.fullDuplex,
      monitor: purpose.kind === "monitor",
    };
    const invitation = { sessionType: "private", callingUser: purpose.with.uri };
    const { headers, body } = encodeInvitation(invitation, offer);
    const content = { headers: [this.#contact(source), ...headers], body };
    const invite = dialog.request("INVITE", this.#via(source), content);
    transactions.request(invite, source, RINGING, (response) => {
      if (response === undefined || !isSuccess(response)) {
        if (!dialog.cancelled) onResult(response?.status ?? 0);
        return;
      }
      dialog.confirm(response);
      transactions.acknowledge(response, dialog.request("ACK", this.#via(source)), source);
      // A listener's late answer must not take the place of a private call made since.
      const overtaken = purpose.kind === "monitor" && subscriber.privateCall !== undefined;
      const answer = dialog.cancelled || overtaken ? undefined : sdpIn(response);
      if (answer && this.faultIn(answer, user, !purpose.fullDuplex) === undefined) {
        const leg = this.#open(
          subscriber,
          dialog,
          binding,
          lane,
          purpose,
          { offer, answer },
          answer,
        );
        leg.media.join();
        onResult(leg);
      } else {
        transactions.request(dialog.request("BYE", this.#via(source)), source, BRISK);
        if (!dialog.cancelled) onResult(488);
      }
    });
    return (): void => {
      dialog.cancelled = true;
      transactions.cancel(dialog.callId);
    };
  }

  /** Ends a leg and tells its client. */
  hangUp(leg: Leg): void {
    const { subscriber, dialog, source } = leg;
    if (!subscriber.legs.has(leg)) return;
    subscriber.transactions.request(dialog.request("BYE", this.#via(source)), source, BRISK);
    this.drop(leg);
  }

  /** Ends a leg whose client has ended it, or is gone. */
  drop(leg: Leg): void {
    const { subscriber, media } = leg;
    if (!subscriber.legs.delete(leg)) return;
    this.#plane.remove(media);
    if (media.joined) this.#log({ type: "left", user: subscriber.user.name, call: leg.name });
    media.leave();
    leg.onEnd?.();
  }

  /** A handset that is this quiet has given up. Another client may just have nothing to say. */
  probeIfSilent(leg: Leg): void {
    const { subscriber, dialog, source, media } = leg;
    const { clock } = this.#ports;
    const sinceMs = clock.nowMs();
    if (leg.probing || sinceMs - media.heardAtMs < LOST_AFTER_MS) return;
    leg.probing = true;
    const probe = dialog.request("OPTIONS", this.#via(source));
    subscriber.transactions.request(probe, source, PROBING, (response) => {
      leg.probing = false;
      if (response && response.status !== 481 && response.status !== 408) {
        media.heardAtMs = clock.nowMs();
      }
      if (media.heardAtMs < sinceMs) this.drop(leg);
    });
  }

  move(subscriber: Subscriber, from: Endpoint, to: Endpoint, origin: string): void {
    for (const leg of subscriber.legs) {
      if (!sameEndpoint(leg.source, from) || sameEndpoint(from, to)) continue;
      leg.source = to;
      leg.media.rebound(origin);
    }
  }

  #open(
    subscriber: Subscriber,
    dialog: Dialog,
    { source, origin }: Pick<Binding, "source" | "origin">,
    lane: Lane,
    purpose: Purpose,
    { offer, answer }: Pick<Terms, "offer" | "answer">,
    sdp: Sdp,
  ): Leg {
    const { user } = subscriber;
    const { kind, onEnd } = purpose;
    const { name, uri } = purpose.with;
    const clashing: readonly LegMedia[] = this.#plane.holders(sdp);
    for (const old of subscriber.legs) {
      const sameSort = (old.kind === "group") === (kind === "group");
      if (sameSort || clashing.includes(old.media)) this.hangUp(old);
    }
    const terms = { kind, uri, offer, answer };
    const protection = agreedProtection(this.#ports.crypto, user.key, terms, "server");
    if (protection === undefined) throw new Error("a leg was opened with a fault in its SDP");
    const hasFloor = answer.floor !== undefined;
    const conference = purpose.conference(hasFloor);
    const media = this.#plane.add({ user, conference, lane, sdp, origin, hasFloor, protection });
    media.onJoin = () => {
      subscriber.lane = lane;
      this.#log({ type: "joined", user: user.name, call: name });
    };
    const leg = { subscriber, kind, name, dialog, media, onEnd, source, probing: false };
    subscriber.legs.add(leg);
    return leg;
  }

  /** The server's SDP: an answer to `offer`, or with none an offer. */
  #describe(user: User, peer: Endpoint, lane: Lane, offer: Sdp | undefined): Sdp {
    const { address } = this.#self(peer);
    return {
      voice: { address, port: lane.voicePort },
      codecs: [this.#codec],
      floor: {
        address,
        port: lane.floorPort,
        queueing: offer?.floor?.queueing ?? true,
        priority: priorityFor(user, offer),
        implicitRequest: offer?.floor?.implicitRequest,
      },
      nonce: user.key === undefined ? undefined : freshNonce(this.#ports.random),
      repeatsGrant: true,
      streams: offer?.streams,
    };
  }

  #self(peer: Endpoint): Endpoint {
    return { address: addressTowards(this.#ports.link, peer.address), port: this.#sipPort };
  }

  #via(peer: Endpoint): string {
    return viaOf(this.#self(peer), this.#ports.random);
  }

  #contact(peer: Endpoint): string {
    return `Contact: <sip:${endpointText(this.#self(peer))}>${FEATURE_TAGS}`;
  }
}
