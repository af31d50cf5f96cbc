// The life of one call through the server, from its INVITE to its end. Clauses are RFC 3261's.
import type { CallType } from "../../floor/rank.js";
import type { Settings } from "../../settings.js";
import type { Sdp } from "../../wire/sdp.js";
import { type Content, isSuccess, type SipMessage } from "../../wire/sip.js";
import {
  ACCEPT_CONTACT,
  ALLOW,
  encodeInvitation,
  type Invitation,
  PREFERRED_SERVICE,
  sdpContent,
  sdpIn,
} from "../../wire/sip-invitation.js";
import { SUPPORTS_KEYUP } from "../../wire/sip-keyup.js";
import type { Call } from "../call.js";
import { CallMedia, type MediaSetup, type MediaSockets } from "./call-media.js";
import { Dialog } from "./dialog.js";
import { addressOf, clientIdOf } from "./identity.js";
import { accept, answerTo, type HandsetPorts, offerFor } from "./negotiation.js";
import { failureIn, type Outcome } from "./outcome.js";
import { Session } from "./session.js";
import { SessionTimer } from "./session-timer.js";
import { BRISK, type Pace } from "./transactions.js";
import type { OnResponse, UserAgent } from "./user-agent.js";

/** How a call is asked for: `chat` and `prearranged` are the two kinds of group call. */
export type SessionType = "chat" | "prearranged" | "private";

/** Keyup's server, once it has restarted, will never answer an INVITE unless it hears it again. */
const INVITING: Pace = Object.freeze({ ...BRISK, ringingGapMs: 1000 });
/** The server rations answers that are longer than their request, and "no such call" has a seal. */
const PADDED: Content = Object.freeze({
  headers: Object.freeze(["Accept: application/sdp", SUPPORTS_KEYUP]),
});
/** How long a new call has to show that it works. */
const TRIAL_MS = 3000;
/** How long the keep-alives of one that has worked may go unanswered. A cut of 5 s fits. */
const PATIENCE_MS = 6500;

export type CallState =
  /** The INVITE, ours or theirs, has no final response yet. */
  | { readonly is: "inviting" }
  /** SIP has agreed to the call, which is no proof of it: no authentic packet has come yet. */
  | { readonly is: "on-trial"; readonly media: CallMedia }
  | { readonly is: "up"; readonly media: CallMedia }
  /** `media` is what the call had, if it got so far. */
  | { readonly is: "ended"; readonly media?: CallMedia; readonly outcome: Outcome };

/** What all the calls of a handset share. */
export interface CallHost {
  readonly ports: HandsetPorts;
  readonly settings: Settings;
  readonly agent: UserAgent;
  readonly sockets: MediaSockets;
  /** Follows each change of a call's state. */
  moved(call: NetworkCall, from: CallState["is"]): void;
}

export class NetworkCall {
  readonly kind: Call["kind"];
  /** The group, or the other party. */
  readonly uri: string;
  readonly dialog: Dialog;
  /** Whether this handset sent the INVITE. */
  readonly isOurs: boolean;
  readonly #host: CallHost;
  #state: CallState = { is: "inviting" };
  /** Only with another make's server. */
  #session: Session | undefined;

  private constructor(host: CallHost, kind: Call["kind"], uri: string, invite?: SipMessage) {
    const { ports, settings } = host;
    this.#host = host;
    this.kind = kind;
    this.uri = uri;
    this.isOurs = invite === undefined;
    // TS 24.379 10.1.1.2.1.1: where there is a service address, only the body names the target.
    const to = settings.sip?.service ?? uri;
    this.dialog = invite
      ? Dialog.incoming(ports.random, invite)
      : Dialog.outgoing(ports.random, addressOf(settings), to, to);
  }

  /** Sends an INVITE with an offer (13.2.1). */
  static place(host: CallHost, type: SessionType, uri: string, callType: CallType): NetworkCall {
    const { ports, settings, agent } = host;
    const call = new NetworkCall(host, type === "private" ? type : "group", uri);
    const timer = timerFor(agent);
    const clientId = timer && clientIdOf(ports.crypto, settings);
    const offer = offerFor(ports, settings, agent, call.kind);
    call.#invite({ sessionType: type, target: uri, callType, clientId }, offer, timer);
    return call;
  }

  /** Accepts an INVITE at once (13.3.1.4), or refuses its terms (13.3.1.3). */
  static answer(
    host: CallHost,
    kind: Call["kind"],
    uri: string,
    invite: SipMessage,
    invitation: Invitation,
    offer: Sdp,
  ): void {
    const { ports, settings, agent } = host;
    const answer = answerTo(ports, settings, agent, kind, offer);
    const protection = accept(ports, settings, { kind, uri, offer, answer });
    if (protection === undefined) {
      agent.respond(invite, 488);
      return;
    }
    const call = new NetworkCall(host, kind, uri, invite);
    const { dialog } = call;
    const timer = timerFor(agent);
    const timed = timer ? [ALLOW, ...timer.answer(invite, ports.clock.nowMs())] : [];
    const { headers, body } = sdpContent(answer);
    const content = { headers: [...dialog.recordRoute, agent.contact, ...timed, ...headers], body };
    // A caller that never acknowledges has no call, which the next probe finds out.
    agent.respond(invite, 200, dialog.localTag, content);
    call.#agreed({ ours: answer, theirs: offer, protection }, timer, invitation);
  }

  get state(): CallState {
    return this.#state;
  }

  get media(): CallMedia | undefined {
    return this.#state.is === "inviting" ? undefined : this.#state.media;
  }

  get heardAtMs(): number {
    return this.media?.heardAtMs ?? 0;
  }

  /** Asks the server whether it still has the call. Some say yes to any OPTIONS. */
  probe(pace: Pace, onResponse: OnResponse): void {
    const { agent } = this.#host;
    if (this.#session?.probes) this.#session.send(pace, onResponse);
    else agent.request(this.dialog, "OPTIONS", pace, agent.sealed ? PADDED : undefined, onResponse);
  }

  /** There is reason to doubt the call, so if a probe would prove nothing, it is refreshed. */
  verify(): void {
    if (this.#session?.probes === false) this.#session.refresh();
  }

  /** A re-INVITE or an UPDATE. Keyup's server sends neither. */
  renewed(request: SipMessage): void {
    if (this.#session) this.#session.answer(request);
    else this.#host.agent.respond(request, 488);
  }

  /** An authentic packet has shown that the call works. */
  prove(): void {
    if (this.#state.is === "on-trial") this.#enter({ is: "up", media: this.#state.media });
  }

  /** Sends the keep-alives that are due, or ends the call if they have gone unanswered. */
  keepAlive(nowMs: number): void {
    const state = this.#state;
    if (state.is !== "on-trial" && state.is !== "up") return;
    if (nowMs < state.media.keepAlives.dueMs) return;
    const patienceMs = state.is === "up" ? PATIENCE_MS : TRIAL_MS;
    if (!state.media.keepAlive(nowMs, patienceMs)) this.#leave("no-media");
  }

  /** The other end's BYE (15.1.2). */
  released(bye: SipMessage): void {
    this.#host.agent.respond(bye, 200);
    this.#end("released");
  }

  hangUp(): void {
    this.#leave("hung-up");
  }

  /** Gives the call up, unless it is up already. */
  cancel(): void {
    if (this.#state.is !== "up") this.hangUp();
  }

  /** Ends the call without a word, for a server that does not know it (12.2.1.2). */
  forget(): void {
    this.#end("forgotten");
  }

  /** Keyup's server needs none of the standard's further headers, which would outgrow a frame. */
  #invite(invitation: Invitation, offer: Sdp, timer: SessionTimer | undefined): void {
    const { ports, agent } = this.#host;
    const further = timer ? [PREFERRED_SERVICE, ALLOW, ...timer.requestHeaders(true)] : [];
    if (timer && this.kind === "private") further.push("Answer-Mode: Auto");
    const { headers, body } = encodeInvitation(invitation, offer);
    const content: Content = {
      headers: [agent.contact, ACCEPT_CONTACT, ...further, ...headers],
      body,
    };
    agent.request(this.dialog, "INVITE", timer ? agent.pace : INVITING, content, (response) => {
      const again = response && timer?.responded(response, ports.clock.nowMs());
      if (again && this.#state.is === "inviting") this.#invite(invitation, offer, timer);
      else this.#responded(offer, timer, response);
    });
  }

  #responded(offer: Sdp, timer: SessionTimer | undefined, response: SipMessage | undefined): void {
    const { ports, settings, agent } = this.#host;
    const { kind, uri, dialog } = this;
    // 13.2.2.3: the transaction has acknowledged a failure.
    if (response === undefined || !isSuccess(response)) {
      this.#end(failureIn(response));
      return;
    }
    // 13.2.2.4: every success is acknowledged, and one that is not wanted is then ended by BYE.
    dialog.confirm(response);
    agent.acknowledge(dialog, response);
    const answer = this.#state.is === "inviting" ? sdpIn(response) : undefined;
    const protection = answer && accept(ports, settings, { kind, uri, offer, answer });
    if (protection) {
      this.#agreed({ ours: offer, theirs: answer, protection }, timer);
    } else {
      agent.request(dialog, "BYE", agent.pace);
      this.#end("refused");
    }
  }

  #agreed(
    terms: Pick<MediaSetup, "ours" | "theirs" | "protection">,
    timer: SessionTimer | undefined,
    invitation?: Invitation,
  ): void {
    const { ports, agent, sockets } = this.#host;
    const setup = { ...terms, kind: this.kind, uri: this.uri, roundTripMs: agent.roundTripMs };
    const media = new CallMedia(setup, sockets);
    if (invitation) media.announced(invitation);
    const lapsed = (outcome: Outcome): void =>
      outcome === "gone" ? this.#end(outcome) : this.#leave(outcome);
    const parts = timer && { clock: ports.clock, agent, dialog: this.dialog, media, timer, lapsed };
    this.#session = parts && new Session(parts, terms.ours);
    // With a server that does not echo keep-alives there may be no packet to wait for.
    this.#enter({ is: media.keepAlives.echoed ? "on-trial" : "up", media });
  }

  #leave(outcome: Outcome): void {
    const { agent } = this.#host;
    // 9.1: an INVITE without its final response is cancelled. 15.1.1: a dialog ends by BYE.
    if (this.#state.is === "inviting") agent.cancel(this.dialog);
    else if (this.#state.is !== "ended") agent.request(this.dialog, "BYE", agent.pace);
    this.#end(outcome);
  }

  #end(outcome: Outcome): void {
    if (this.#state.is === "ended") return;
    const { media } = this;
    media?.end();
    this.#session?.end();
    this.#enter({ is: "ended", media, outcome });
  }

  #enter(state: CallState): void {
    const from = this.#state.is;
    this.#state = state;
    this.#host.moved(this, from);
  }
}

/** Keep-alives prove a call with Keyup's server, so it needs no timer. */
function timerFor({ peer }: UserAgent): SessionTimer | undefined {
  return peer === "other" ? new SessionTimer(true) : undefined;
}
