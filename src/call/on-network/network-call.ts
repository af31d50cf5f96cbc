// The life of one call through the server, from its INVITE to its end. Clauses are RFC 3261's.
import type { CallType } from "../../floor/rank.js";
import type { Settings } from "../../settings.js";
import type { Sdp } from "../../wire/sdp.js";
import { isSuccess, type SipMessage } from "../../wire/sip.js";
import { encodeInvitation, sdpContent, sdpIn } from "../../wire/sip-invitation.js";
import type { Call } from "../call.js";
import { CallMedia, type MediaSetup, type MediaSockets } from "./call-media.js";
import { Dialog } from "./dialog.js";
import { accept, answerTo, type HandsetPorts, offerFor } from "./negotiation.js";
import { failureIn, type Outcome } from "./outcome.js";
import { BRISK, type Pace } from "./transactions.js";
import type { UserAgent } from "./user-agent.js";

/** A server that has restarted will never answer an INVITE unless it hears it again. */
const INVITING: Pace = Object.freeze({ ...BRISK, ringingGapMs: 1000 });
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
  readonly #host: CallHost;
  #state: CallState = { is: "inviting" };

  private constructor(host: CallHost, kind: Call["kind"], uri: string, dialog: Dialog) {
    this.#host = host;
    this.kind = kind;
    this.uri = uri;
    this.dialog = dialog;
  }

  /** Sends an INVITE with an offer (13.2.1). */
  static place(host: CallHost, kind: Call["kind"], uri: string, callType: CallType): NetworkCall {
    const { ports, settings, agent } = host;
    const dialog = Dialog.outgoing(ports.random, settings.self.uri, uri, uri);
    const call = new NetworkCall(host, kind, uri, dialog);
    const offer = offerFor(ports, settings, agent, kind);
    const sessionType = kind === "group" ? "chat" : "private";
    const { headers, body } = encodeInvitation({ sessionType, target: uri, callType }, offer);
    const content = { headers: [agent.contact, ...headers], body };
    agent.request(dialog, "INVITE", INVITING, content, (response) =>
      call.#responded(offer, response),
    );
    return call;
  }

  /** Accepts an INVITE at once (13.3.1.4), or refuses its terms (13.3.1.3). */
  static answer(
    host: CallHost,
    kind: Call["kind"],
    uri: string,
    invite: SipMessage,
    offer: Sdp,
  ): void {
    const { ports, settings, agent } = host;
    const answer = answerTo(ports, settings, agent, kind, offer);
    const protection = accept(ports, settings, { kind, uri, offer, answer });
    if (protection === undefined) {
      agent.respond(invite, 488);
      return;
    }
    const dialog = Dialog.incoming(ports.random, invite);
    const { headers, body } = sdpContent(answer);
    const content = { headers: [...dialog.recordRoute, agent.contact, ...headers], body };
    // A caller that never acknowledges has no call, which the next probe finds out.
    agent.respond(invite, 200, dialog.localTag, content);
    new NetworkCall(host, kind, uri, dialog).#agreed({ ours: answer, theirs: offer, protection });
  }

  get state(): CallState {
    return this.#state;
  }

  get media(): CallMedia | undefined {
    return this.#state.is === "inviting" ? undefined : this.#state.media;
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

  #responded(offer: Sdp, response: SipMessage | undefined): void {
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
      this.#agreed({ ours: offer, theirs: answer, protection });
    } else {
      agent.request(dialog, "BYE", BRISK);
      this.#end("refused");
    }
  }

  #agreed(terms: Pick<MediaSetup, "ours" | "theirs" | "protection">): void {
    const { agent, sockets } = this.#host;
    const setup = { ...terms, kind: this.kind, uri: this.uri, roundTripMs: agent.roundTripMs };
    const media = new CallMedia(setup, sockets);
    // With a server that does not echo keep-alives there may be no packet to wait for.
    this.#enter({ is: media.keepAlives.echoed ? "on-trial" : "up", media });
  }

  #leave(outcome: Outcome): void {
    const { agent } = this.#host;
    // 9.1: an INVITE without its final response is cancelled. 15.1.1: a dialog ends by BYE.
    if (this.#state.is === "inviting") agent.cancel(this.dialog);
    else if (this.#state.is !== "ended") agent.request(this.dialog, "BYE", BRISK);
    this.#end(outcome);
  }

  #end(outcome: Outcome): void {
    if (this.#state.is === "ended") return;
    const { media } = this;
    media?.end();
    this.#enter({ is: "ended", media, outcome });
  }

  #enter(state: CallState): void {
    const from = this.#state.is;
    this.#state = state;
    this.#host.moved(this, from);
  }
}
