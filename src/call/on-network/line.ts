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
import type { CallSetup } from "./network-call.js";
import { BRISK } from "./transactions.js";
import { UserAgent } from "./user-agent.js";

/** An INVITE that has had no final response yet. */
export interface Attempt {
  readonly uri: string;
  readonly dialog: Dialog;
}

export interface LineEvents {
  /** The status with which to turn down an incoming call, or undefined to take it. */
  screen(kind: Call["kind"], uri: string): number | undefined;
  /** A call has taken the place of any earlier one. */
  started(call: Call): void;
  /** The other end has ended the call. */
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
    this.media = new Media(ports, this.agent.port, callEvents);
  }

  invite(kind: "group" | "private", uri: string, callType: CallType): Attempt {
    const ports = this.#ports;
    const settings = this.#settings;
    const dialog = Dialog.outgoing(ports.random, settings.self.uri, uri, uri);
    const attempt = { uri, dialog };
    const offer = offerFor(ports, settings, this.agent, kind);
    const sessionType = kind === "group" ? "chat" : "private";
    const { headers, body } = encodeInvitation({ sessionType, target: uri, callType }, offer);
    const content = { headers: [this.agent.contact, ...headers], body };
    this.agent.request(dialog, "INVITE", BRISK, content, (response) => {
      if (response === undefined || !isSuccess(response)) {
        if (!dialog.cancelled) this.#events.failed(attempt, response?.status ?? 0);
        return;
      }
      dialog.confirm(response);
      const answer = dialog.cancelled ? undefined : sdpIn(response);
      const protection = answer && accept(ports, settings, { kind, uri, offer, answer });
      if (protection) this.#start({ kind, uri, dialog, ours: offer, theirs: answer, protection });
      this.agent.acknowledge(dialog, response);
      if (protection) return this.#events.started(this.media.call as Call);
      this.agent.request(dialog, "BYE", BRISK);
      if (!dialog.cancelled) this.#events.failed(attempt, 488);
    });
    return attempt;
  }

  /** Nothing more is heard of the attempt. If it succeeds all the same, it is hung up. */
  cancel(attempt: Attempt | undefined): void {
    if (attempt) this.agent.cancel(attempt.dialog);
  }

  hangUp(): void {
    const dialog = this.media.call?.dialog;
    this.media.stop();
    if (dialog) this.agent.request(dialog, "BYE", BRISK);
  }

  #start(setup: Omit<CallSetup, "roundTripMs">): void {
    this.hangUp();
    this.media.start({ ...setup, roundTripMs: this.agent.roundTripMs });
  }

  #onRequest(request: SipMessage): void {
    const { method } = request;
    const call = this.media.call;
    const inDialog = tagOf(request.to) !== undefined;
    if (inDialog ? !call?.dialog.has(request) : method === "BYE") {
      this.agent.respond(request, 481);
    } else if (method === "BYE") {
      this.agent.respond(request, 200);
      this.media.stop();
      this.#events.ended(call as Call);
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
    const refusal = this.#events.screen(kind, uri);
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
    this.#events.started(this.media.call as Call);
    return undefined;
  }
}
