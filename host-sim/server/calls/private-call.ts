// A private call, as two legs back to back. Each party talks only to the server.
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { keyOf } from "../../../src/call/on-network/transactions.js";
import type { CallType } from "../../../src/floor/rank.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import type { SipMessage } from "../../../src/wire/sip.js";
import type { Conference } from "../conference.js";
import { DiscreetListeners } from "./discreet-listeners.js";
import { sameEndpoint } from "./endpoints.js";
import type { Exchange } from "./exchange.js";
import type { InviteOutcome, Purpose } from "./negotiator.js";
import type { Incoming, Leg, OngoingPrivateCall, Subscriber } from "./subscriber.js";

export class PrivateCall implements OngoingPrivateCall {
  readonly isEmergency: boolean;
  readonly #exchange: Exchange;
  readonly #offer: Sdp;
  readonly #caller: Subscriber;
  readonly #callee: Subscriber;
  readonly #hangUpCallee: () => void;
  readonly #timeLimit: Alarm;
  #callerLeg: Leg | undefined;
  /** The caller's INVITE, until it has its final response. */
  #unanswered: Incoming | undefined;
  #conference: Conference | undefined;
  #listeners: DiscreetListeners | undefined;
  #ended = false;

  /** Rings `callee`, who is registered and in no other private call. */
  constructor(
    exchange: Exchange,
    incoming: Incoming,
    offer: Sdp,
    callee: Subscriber,
    callType: CallType,
  ) {
    this.isEmergency = callType === "emergency";
    this.#timeLimit = exchange.clock.alarm(() => this.end());
    this.#exchange = exchange;
    this.#offer = offer;
    this.#unanswered = incoming;
    this.#caller = incoming.subscriber;
    this.#callee = callee;
    this.#caller.privateCall = callee.privateCall = this;
    exchange.legs.respond(incoming, 100);
    const fullDuplex =
      exchange.fleet.privateCalls.duplex === "full" && (offer.fullDuplex || !offer.floor);
    this.#hangUpCallee = exchange.negotiator.invite(
      callee,
      { ...this.#purpose(this.#caller, fullDuplex, offer.ssrc), callType },
      (outcome) => this.#answered(outcome),
    );
  }

  isRingingFrom(caller: Subscriber): boolean {
    return this.#unanswered?.subscriber === caller;
  }

  isCancelledBy(cancel: SipMessage, source: Endpoint): boolean {
    const waiting = this.#unanswered;
    if (waiting === undefined || !sameEndpoint(waiting.source, source)) return false;
    return keyOf(waiting.request) === keyOf({ ...cancel, method: "INVITE" });
  }

  end(status = 480): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#timeLimit.set(Infinity);
    this.#caller.privateCall = this.#callee.privateCall = undefined;
    if (this.#unanswered) this.#exchange.legs.respond(this.#unanswered, status);
    this.#unanswered = undefined;
    this.#hangUpCallee();
    this.#listeners?.dismiss();
    if (this.#callerLeg) this.#exchange.legs.hangUp(this.#callerLeg);
    this.#conference?.close();
  }

  #answered(outcome: InviteOutcome): void {
    if (outcome.is !== "joined") {
      // The caller may know that the callee is busy or unwilling. All else is "unavailable".
      const passedOn = outcome.is === "refused" && [486, 488, 603].includes(outcome.status);
      this.end(passedOn ? outcome.status : 480);
      return;
    }
    const { negotiator, clock, fleet } = this.#exchange;
    const incoming = this.#unanswered as Incoming;
    const hasFloor = outcome.leg.media.sdp.floor !== undefined;
    // The callee's answer may need a floor that the caller lacks, or have taken the caller's SSRC.
    if (negotiator.faultIn(this.#offer, this.#caller.user, hasFloor) !== undefined) {
      this.end(488);
      return;
    }
    this.#unanswered = undefined;
    this.#timeLimit.set(clock.nowMs() + (fleet.privateCalls.timeLimitMs ?? Infinity));
    const purpose = this.#purpose(this.#callee, !hasFloor, outcome.leg.media.ssrc);
    this.#callerLeg = negotiator.accept(incoming, this.#offer, purpose);
  }

  #purpose(other: Subscriber, fullDuplex: boolean, voiceSsrc: number | undefined): Purpose {
    return {
      kind: "private",
      with: other.user,
      voiceSsrc,
      fullDuplex,
      conference: (hasFloor) => this.#conference ?? this.#openConference(hasFloor),
      onEnd: () => this.end(),
    };
  }

  #openConference(hasFloor: boolean): Conference {
    const parties = [this.#caller.user, this.#callee.user] as const;
    const conference = this.#exchange.conferences.privateCall(parties, hasFloor ? "half" : "full", {
      overridden: (active) => {
        if (active && !this.#ended) this.#listeners?.callIn();
        else this.#listeners?.dismiss();
      },
      inactive: () => this.end(),
    });
    this.#conference = conference;
    this.#listeners = new DiscreetListeners(
      this.#exchange,
      conference,
      this.#caller.user,
      this.#callee.user,
    );
    return conference;
  }
}
