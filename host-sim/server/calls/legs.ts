// The server's call with each client, from the moment that it is agreed until it ends.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { type Dialog, token, viaOf } from "../../../src/call/on-network/dialog.js";
import { LOST_AFTER_MS } from "../../../src/call/on-network/registration.js";
import type { Pace } from "../../../src/call/on-network/transactions.js";
import { type Content, responseTo, type SipMessage } from "../../../src/wire/sip.js";
import { FEATURE_TAGS } from "../../../src/wire/sip-invitation.js";
import { addressTowards } from "../../sockets/routed-link.js";
import type { CallEvent, ServerLog } from "../events.js";
import { endpointText, sameEndpoint } from "./endpoints.js";
import type { MediaSetup } from "./leg-media.js";
import type { MediaPlane } from "./media-plane.js";
import type { Incoming, Leg, Subscriber } from "./subscriber.js";

const PROBING: Pace = { firstGapMs: 400, patienceMs: 3000 };

export class Legs {
  readonly #ports: NetworkPorts;
  readonly #sipPort: number;
  readonly #plane: MediaPlane;
  readonly #log: ServerLog;

  constructor(ports: NetworkPorts, sipPort: number, plane: MediaPlane, log: ServerLog) {
    this.#ports = ports;
    this.#sipPort = sipPort;
    this.#plane = plane;
    this.#log = log;
  }

  /** The server's SIP address, as `peer` should know it. */
  selfFor(peer: Endpoint): Endpoint {
    return { address: addressTowards(this.#ports.link, peer.address), port: this.#sipPort };
  }

  /** The server is the focus of every call (RFC 4579). */
  contactFor(peer: Endpoint): string {
    return `Contact: <sip:${endpointText(this.selfFor(peer))}>${FEATURE_TAGS};isfocus`;
  }

  newTag(): string {
    return token(this.#ports.random, 1);
  }

  acknowledge(subscriber: Subscriber, dialog: Dialog, success: SipMessage, peer: Endpoint): void {
    const ack = dialog.ack(success, viaOf(this.selfFor(peer), this.#ports.random));
    subscriber.transactions.acknowledge(success, ack, peer);
  }

  sayBye({ transactions }: Subscriber, dialog: Dialog, peer: Endpoint): void {
    transactions.request(this.requestIn(dialog, "BYE", peer), peer, transactions.pace);
  }

  requestIn(dialog: Dialog, method: string, peer: Endpoint, content?: Content): SipMessage {
    return dialog.request(method, viaOf(this.selfFor(peer), this.#ports.random), content);
  }

  respond({ request, source, subscriber }: Incoming, status: number, content?: Content): void {
    const tag = this.newTag();
    subscriber.transactions.respond(responseTo(request, source, status, tag, content), source);
  }

  refuse(incoming: Incoming, status: number, reason: string, ...headers: string[]): void {
    this.respond(incoming, status, { headers });
    this.#log({ type: "refused", from: endpointText(incoming.source), reason });
  }

  /** The leg takes the place of any of the user's that cannot go on beside it. */
  open(
    call: Omit<Leg, "media" | "probing">,
    setup: Omit<MediaSetup, "ssrc" | "events">,
    onJoined?: (leg: Leg) => void,
    activity?: () => void,
  ): Leg {
    const { subscriber, kind, source } = call;
    const user = subscriber.user.name;
    const clashing = this.#plane.holders(setup.sdp);
    for (const old of subscriber.legs) {
      if (old === subscriber.legs.displacedBy(kind) || clashing.includes(old.media))
        this.hangUp(old);
    }
    const events = {
      activity,
      joined: () => {
        subscriber.lastSockets = setup.sockets;
        if (kind === "group") subscriber.lastGroup = call.name;
        this.#log({ type: "joined", ...callOf(call) });
        onJoined?.(leg);
      },
      wrongKey: () => {
        const reason = `nothing from ${user} decrypts: the handset may have an old key`;
        this.#log({ type: "refused", from: endpointText(source), reason });
      },
    };
    const leg: Leg = { ...call, media: this.#plane.add({ ...setup, events }), probing: false };
    subscriber.legs.add(leg);
    return leg;
  }

  /** Ends a leg and tells its client. */
  hangUp(leg: Leg): void {
    const { subscriber, dialog, source } = leg;
    if (!subscriber.legs.has(leg)) return;
    this.sayBye(subscriber, dialog, source);
    this.drop(leg);
  }

  /** Ends a leg whose client has ended it, or is gone. */
  drop(leg: Leg): void {
    const { subscriber, media } = leg;
    if (!subscriber.legs.delete(leg)) return;
    this.#plane.remove(media);
    if (media.joined) this.#log({ type: "left", ...callOf(leg) });
    media.leave();
    leg.onEnd?.();
  }

  /**
   * A handset that is this quiet has given up. Another client may just be listening, and is left
   * in peace for as long as it is registered.
   */
  probeIfSilent(leg: Leg): void {
    const { subscriber, dialog, source, media } = leg;
    const { clock } = this.#ports;
    const sinceMs = clock.nowMs();
    if (!media.sdp.keepsAlive && media.joined && subscriber.binding) media.heardAtMs = sinceMs;
    // A dozing handset may spend one of its turns on a REGISTER or a report, outside the call.
    // It has one call at a time, so that is no excuse for a leg that stands beside another.
    const isOnly = [...subscriber.legs].length === 1;
    const outsideAtMs = isOnly ? (subscriber.binding?.heardAtMs ?? 0) : 0;
    const isInTurn = outsideAtMs > media.heardAtMs && outsideAtMs - media.heardAtMs < LOST_AFTER_MS;
    if (leg.probing || sinceMs - (isInTurn ? outsideAtMs : media.heardAtMs) < LOST_AFTER_MS) return;
    leg.probing = true;
    const probe = this.requestIn(dialog, "OPTIONS", source);
    subscriber.transactions.request(probe, source, PROBING, (response) => {
      leg.probing = false;
      if (response && response.status !== 481 && response.status !== 408) {
        media.heardAtMs = clock.nowMs();
      }
      if (media.heardAtMs >= sinceMs || !subscriber.legs.has(leg)) return;
      this.hangUp(leg);
      const isGone = !response && [...subscriber.legs].length === 0;
      if (isGone) this.#log({ type: "lost", user: subscriber.user.name });
    });
  }

  /** The user's SIP, which came from `from`, now comes from `to`. */
  move(subscriber: Subscriber, from: Endpoint, to: Endpoint, origin: string): void {
    for (const leg of subscriber.legs) {
      if (!sameEndpoint(leg.source, from) || sameEndpoint(from, to)) continue;
      leg.source = to;
      leg.media.rebound(origin);
    }
  }
}

function callOf({ subscriber, kind, name }: Pick<Leg, "subscriber" | "kind" | "name">): CallEvent {
  return { user: subscriber.user.name, call: name, ...(kind !== "group" && { kind }) };
}
