// The handset's one line to the server: it sets up and ends calls, and leaves it to its owner to
// say which.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { CallType } from "../../floor/rank.js";
import type { Settings } from "../../settings.js";
import { isSuccess, type SipMessage, tagOf } from "../../wire/sip.js";
import {
  ALLOW,
  decodeInvitation,
  encodeInvitation,
  sdpContent,
  sdpIn,
} from "../../wire/sip-invitation.js";
import { uriIn } from "../../wire/sip-text.js";
import type { Call, CallEvents } from "../call.js";
import { Dialog } from "./dialog.js";
import { Media } from "./media.js";
import { accept, answerTo, type HandsetPorts, offerFor } from "./negotiation.js";
import type { CallSetup, NetworkCall } from "./network-call.js";
import { BRISK, type Pace } from "./transactions.js";
import { UserAgent } from "./user-agent.js";

/** A server that has restarted will never answer an INVITE unless it hears it again. */
const INVITING: Pace = Object.freeze({ ...BRISK, ringingGapMs: 1000 });
/** The present call, one of our own on trial, and incoming ones on trial. */
const MAX_CALLS = 3;

/** In place of a status: SIP agreed to the call, but none of its media came. */
export const NO_MEDIA = -1;

/** A call that we have asked for, and that is not up yet. */
export interface Attempt {
  readonly kind: Call["kind"];
  readonly uri: string;
  readonly dialog: Dialog;
  /** The call on trial that would fulfil it. */
  trial?: NetworkCall;
}

export interface LineEvents {
  /** The status with which to turn down an incoming call, or undefined to take it. */
  screen(kind: Call["kind"], uri: string): number | undefined;
  /** A call has taken the place of any earlier one. */
  started(call: Call): void;
  /** The other end has ended the call, or its media has stopped getting through. */
  ended(call: Call): void;
  /** `status` is 0 if nothing answered. */
  failed(attempt: Attempt, status: number): void;
}

export class Line {
  readonly agent: UserAgent;
  readonly media: Media;
  readonly #ports: HandsetPorts;
  readonly #settings: Settings;
  readonly #events: LineEvents;
  /** Those that wait on a trial. */
  #attempts: Attempt[] = [];

  constructor(
    ports: HandsetPorts,
    settings: Settings,
    server: Endpoint,
    callEvents: CallEvents,
    events: LineEvents,
  ) {
    this.#ports = ports;
    this.#settings = settings;
    this.#events = events;
    this.agent = new UserAgent(ports, settings, server, (request) => this.#onRequest(request));
    this.media = new Media(ports, this.agent.port, callEvents, {
      proven: (call, old) => this.#proven(call, old),
      silent: (call) => {
        this.agent.request(call.dialog, "BYE", BRISK);
        this.#over(call, NO_MEDIA);
      },
    });
  }

  invite(kind: "group" | "private", uri: string, callType: CallType): Attempt {
    const ports = this.#ports;
    const settings = this.#settings;
    const dialog = Dialog.outgoing(ports.random, settings.self.uri, uri, uri);
    const attempt = { kind, uri, dialog };
    const offer = offerFor(ports, settings, this.agent, kind);
    const sessionType = kind === "group" ? "chat" : "private";
    const { headers, body } = encodeInvitation({ sessionType, target: uri, callType }, offer);
    const content = { headers: [this.agent.contact, ...headers], body };
    this.agent.request(dialog, "INVITE", INVITING, content, (response) => {
      if (response === undefined || !isSuccess(response)) {
        // Two users who dial each other at once get one call, which may be the incoming one.
        if (!dialog.cancelled) this.#await(attempt, response?.status ?? 0);
        return;
      }
      dialog.confirm(response);
      this.agent.acknowledge(dialog, response);
      const answer = dialog.cancelled ? undefined : sdpIn(response);
      const protection = answer && accept(ports, settings, { kind, uri, offer, answer });
      if (protection) this.#start({ kind, uri, dialog, ours: offer, theirs: answer, protection });
      else this.agent.request(dialog, "BYE", BRISK);
      if (!dialog.cancelled) this.#await(attempt, 488);
    });
    return attempt;
  }

  /** The present call or one on trial, if it is of this kind and with this party. */
  callWith(kind: Call["kind"], uri: string): NetworkCall | undefined {
    return this.media.calls.find((call) => call.kind === kind && call.uri === uri);
  }

  /** Nothing more is heard of the attempt. If it succeeds all the same, it is hung up. */
  cancel(attempt: Attempt | undefined): void {
    if (attempt === undefined) return;
    this.agent.cancel(attempt.dialog);
    this.#attempts = this.#attempts.filter((other) => other !== attempt);
    if (attempt.trial?.keepAlives.onTrial) this.#leave(attempt.trial);
  }

  /** Ends the group calls, or all the others. Those on trial count too. */
  hangUp(groups: boolean): void {
    for (const call of this.media.calls) if ((call.kind === "group") === groups) this.#leave(call);
  }

  /** Ends every call without a word, for a server that does not know them. */
  forget(): void {
    this.#attempts = [];
    for (const call of this.media.calls) this.media.stop(call);
  }

  #leave(call: NetworkCall): void {
    if (!this.media.calls.includes(call)) return;
    this.media.stop(call);
    this.agent.request(call.dialog, "BYE", BRISK);
  }

  #start(setup: Omit<CallSetup, "roundTripMs">): void {
    this.media.start({ ...setup, roundTripMs: this.agent.roundTripMs });
  }

  /** Leaves the attempt to a call on trial, or if there is none fails it with `status`. */
  #await(attempt: Attempt, status: number): void {
    attempt.trial = this.callWith(attempt.kind, attempt.uri);
    if (attempt.trial) this.#attempts.push(attempt);
    else this.#events.failed(attempt, status);
  }

  #proven(call: NetworkCall, old: NetworkCall | undefined): void {
    if (old) this.agent.request(old.dialog, "BYE", BRISK);
    this.#events.started(call);
  }

  /** The call has been stopped, through no wish of the user's. */
  #over(call: NetworkCall, status: number): void {
    const attempt = this.#attempts.find(({ trial }) => trial === call);
    this.#attempts = this.#attempts.filter((other) => other !== attempt);
    if (attempt) this.#events.failed(attempt, status);
    else if (!call.keepAlives.onTrial) this.#events.ended(call);
  }

  #onRequest(request: SipMessage): void {
    const { method } = request;
    const call = this.media.calls.find(({ dialog }) => dialog.has(request));
    const inDialog = tagOf(request.to) !== undefined;
    if (!call && (inDialog || method === "BYE")) {
      this.agent.respond(request, 481);
    } else if (call && method === "BYE") {
      this.agent.respond(request, 200);
      this.media.stop(call);
      this.#over(call, 480);
    } else if (method === "INVITE") {
      const refusal = inDialog ? 488 : this.agent.isForUs(request) ? this.#answer(request) : 404;
      if (refusal !== undefined) this.agent.respond(request, refusal);
    } else {
      // An INVITE is answered at once, so a CANCEL always comes too late to change anything.
      const known = method === "OPTIONS" || method === "CANCEL";
      this.agent.respond(request, known ? 200 : 405, "", { headers: [ALLOW] });
    }
  }

  /** Takes the call, or gives the status with which to turn it down. */
  #answer(invite: SipMessage): number | undefined {
    const offer = sdpIn(invite);
    if (offer === undefined) return 488;
    const { callingGroup, callingUser } = decodeInvitation(invite);
    const kind = callingGroup ? "group" : offer.monitor ? "monitor" : "private";
    const uri = callingGroup ?? callingUser ?? uriIn(invite.from);
    const refusal = this.media.calls.length < MAX_CALLS ? this.#events.screen(kind, uri) : 486;
    if (refusal !== undefined) return refusal;
    const answer = answerTo(this.#ports, this.#settings, this.agent, kind, offer);
    const protection = accept(this.#ports, this.#settings, { kind, uri, offer, answer });
    if (protection === undefined) return 488;

    const dialog = Dialog.incoming(this.#ports.random, invite);
    const { headers, body } = sdpContent(answer);
    const content = { headers: [...dialog.recordRoute, this.agent.contact, ...headers], body };
    // A caller that never acknowledges has no call, which the next probe finds out.
    this.agent.respond(invite, 200, dialog.localTag, content);
    this.#start({ kind, uri, dialog, ours: answer, theirs: offer, protection });
    return undefined;
  }
}
