// What a call with another make's server needs once it is up: refreshes (RFC 4028), and new offers
// in re-INVITE and UPDATE (RFC 3261 14, RFC 3311). A call with Keyup's server has neither.
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { answeringDirection, type Sdp } from "../../wire/sdp.js";
import { type Content, isSuccess, type SipMessage } from "../../wire/sip.js";
import { ALLOW, decodeInvitation, hasSdp, sdpContent, sdpIn } from "../../wire/sip-invitation.js";
import type { CallMedia } from "./call-media.js";
import type { Dialog } from "./dialog.js";
import type { Outcome } from "./outcome.js";
import { endsSession, type SessionTimer } from "./session-timer.js";
import type { Pace } from "./transactions.js";
import type { OnResponse, UserAgent } from "./user-agent.js";

export interface SessionParts {
  readonly clock: Clock;
  readonly agent: UserAgent;
  readonly dialog: Dialog;
  readonly media: CallMedia;
  readonly timer: SessionTimer;
  /** The session has run out, or the server no longer has it. */
  lapsed(outcome: Outcome): void;
}

export class Session {
  readonly #parts: SessionParts;
  readonly #alarm: Alarm;
  /** The SDP that this end last sent. */
  #ours: Sdp;
  #state: "steady" | "offering" | "ended" = "steady";

  constructor(parts: SessionParts, ours: Sdp) {
    this.#parts = parts;
    this.#ours = ours;
    this.#alarm = parts.clock.alarm(() => {
      if (parts.timer.weRefresh) this.refresh();
      else parts.lapsed("expired");
    });
    this.#alarm.set(parts.timer.dueMs);
  }

  /** Whether a refresh is as small as a probe. Unlike OPTIONS, it is sure to be checked. */
  get probes(): boolean {
    return this.#parts.timer.method === "UPDATE";
  }

  refresh(): void {
    if (this.#state !== "steady") return;
    this.send(this.#parts.agent.pace, (response) => {
      if (endsSession(response)) this.#parts.lapsed(response?.status === 481 ? "gone" : "expired");
    });
  }

  send(pace: Pace, onResponse: OnResponse): void {
    const { clock, agent, dialog, timer } = this.#parts;
    const { method } = timer;
    const content = this.#content(timer.requestHeaders(false), method === "INVITE");
    if (method === "INVITE") this.#state = "offering";
    agent.request(dialog, method, pace, content, (response) => {
      const isAgreed = response !== undefined && isSuccess(response);
      if (isAgreed) dialog.retarget(response);
      if (isAgreed && method === "INVITE") agent.acknowledge(dialog, response);
      if (this.#state === "ended") return onResponse(response);
      if (method === "INVITE") this.#state = "steady";
      const answer = isAgreed && method === "INVITE" ? sdpIn(response) : undefined;
      if (answer) this.#parts.media.follow(answer);
      if (response && timer.responded(response, clock.nowMs())) return this.send(pace, onResponse);
      this.#alarm.set(timer.dueMs);
      onResponse(response);
    });
  }

  /** Answers a re-INVITE or an UPDATE. One that is refused leaves the call as it was. */
  answer(request: SipMessage): void {
    const { clock, agent, dialog, media, timer } = this.#parts;
    const offers = hasSdp(request);
    const needsSdp = offers || request.method === "INVITE";
    // RFC 3261 14.2: the two offers have crossed.
    if (needsSdp && this.#state === "offering") {
      agent.respond(request, 491);
      return;
    }
    const offer = offers ? sdpIn(request) : undefined;
    if (offers && !(offer && media.follow(offer))) {
      agent.respond(request, 488);
      return;
    }
    if (offer) this.#revise(answeringDirection(offer), offer.streams);
    dialog.retarget(request);
    media.announced(decodeInvitation(request, media.raised?.callType));
    const headers = timer.answer(request, clock.nowMs());
    this.#alarm.set(timer.dueMs);
    agent.respond(request, 200, "", this.#content(headers, needsSdp));
  }

  end(): void {
    this.#state = "ended";
    this.#alarm.set(Infinity);
  }

  /** RFC 3264 8: the version rises exactly when the description changes. */
  #revise(direction: Sdp["direction"], streams: Sdp["streams"]): void {
    const ours = this.#ours;
    const codecs = [this.#parts.media.codec];
    const before = ours.streams ?? ["voice", "floor"];
    const isSame =
      direction === ours.direction && ours.codecs.length === 1 && `${streams}` === `${before}`;
    if (isSame) return;
    this.#ours = { ...ours, direction, codecs, streams, version: (ours.version ?? 1) + 1 };
  }

  #content(timerHeaders: readonly string[], withSdp: boolean): Content {
    const headers = [this.#parts.agent.contact, ...timerHeaders];
    if (!withSdp) return { headers };
    const sdp = sdpContent(this.#ours);
    return { headers: [...headers, ALLOW, ...sdp.headers], body: sdp.body };
  }
}
