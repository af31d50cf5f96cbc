// A call that is up: its refreshes (RFC 4028), and new offers, which may move it or put it on hold.
import type { Clock } from "../../../hal/ports/clock.js";
import { endsSession, type SessionTimer } from "../../../src/call/on-network/session-timer.js";
import { answeringDirection, encodeSdp, type Sdp } from "../../../src/wire/sdp.js";
import { type Content, isSuccess } from "../../../src/wire/sip.js";
import { hasSdp, sdpContent, sdpIn } from "../../../src/wire/sip-invitation.js";
import type { Legs } from "./legs.js";
import type { MediaPlane } from "./media-plane.js";
import type { Incoming, Leg } from "./subscriber.js";
import { canFollow } from "./terms.js";

export class Renewals {
  readonly #clock: Clock;
  readonly #legs: Legs;
  readonly #plane: MediaPlane;
  /** The legs on which the server's own refresh is under way, with its method. */
  readonly #refreshing = new WeakMap<Leg, string>();

  constructor(clock: Clock, legs: Legs, plane: MediaPlane) {
    this.#clock = clock;
    this.#legs = legs;
    this.#plane = plane;
  }

  /** Answers a re-INVITE or an UPDATE. One that is refused leaves the call as it was. */
  answer(incoming: Incoming, leg: Leg): void {
    const { request } = incoming;
    const offers = hasSdp(request);
    const needsSdp = offers || request.method === "INVITE";
    // RFC 3261 14.2: the two offers have crossed.
    if (needsSdp && this.#refreshing.get(leg) === "INVITE") {
      this.#legs.respond(incoming, 491);
      return;
    }
    const offer = offers ? sdpIn(request) : undefined;
    if (offers && !(offer && this.#follow(leg, offer))) {
      this.#legs.respond(incoming, 488);
      return;
    }
    if (offer) leg.ours = answerTo(offer, leg);
    leg.dialog.retarget(request);
    const timed = leg.timer?.answer(request, this.#clock.nowMs()) ?? [];
    this.#legs.respond(incoming, 200, this.#content(leg, timed, needsSdp));
  }

  /** Refreshes the session when that is due, or ends it if the client was to and has not. */
  keep(leg: Leg): void {
    const { timer } = leg;
    if (!timer || timer.dueMs > this.#clock.nowMs() || this.#refreshing.has(leg)) return;
    if (timer.weRefresh) this.#refresh(leg, timer);
    else this.#legs.hangUp(leg);
  }

  #refresh(leg: Leg, timer: SessionTimer): void {
    const { subscriber, dialog, source } = leg;
    const { transactions } = subscriber;
    const { method } = timer;
    const content = this.#content(leg, timer.requestHeaders(false), method === "INVITE");
    const request = this.#legs.requestIn(dialog, method, source, content);
    this.#refreshing.set(leg, method);
    transactions.request(request, source, transactions.pace, (response) => {
      this.#refreshing.delete(leg);
      if (response === undefined || endsSession(response)) return this.#legs.hangUp(leg);
      timer.responded(response, this.#clock.nowMs());
      if (method !== "INVITE" || !isSuccess(response)) return;
      this.#legs.acknowledge(subscriber, dialog, response, source);
      const answer = sdpIn(response);
      if (answer && subscriber.legs.has(leg)) this.#follow(leg, answer);
    });
  }

  #follow({ media }: Leg, sdp: Sdp): boolean {
    const agrees = canFollow(media, sdp) && !this.#plane.isTaken(sdp, media.user);
    if (agrees) this.#plane.renew(media, sdp);
    return agrees;
  }

  #content({ source, ours }: Leg, timed: readonly string[], withSdp: boolean): Content {
    const { headers, body }: Content = withSdp ? sdpContent(ours) : { headers: [] };
    return { headers: [this.#legs.contactFor(source), ...timed, ...headers], body };
  }
}

/** RFC 3264 8: the version rises exactly when the description changes. */
function answerTo(offer: Sdp, { ours, media, mayTalk }: Leg): Sdp {
  const direction = answeringDirection(offer, mayTalk);
  const answer = { ...ours, direction, codecs: [media.codec], streams: offer.streams };
  const isSame = encodeSdp(answer) === encodeSdp(ours);
  return isSame ? ours : { ...answer, version: (ours.version ?? 1) + 1 };
}
