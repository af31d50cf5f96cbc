// The handset's sockets towards the server, and the calls that share them. One call is present, and
// a new one is on trial beside it. Each request and each packet is handed to its own call.
import type { Alarm } from "../../../hal/ports/clock.js";
import type { CallType } from "../../floor/rank.js";
import type { Place, Settings } from "../../settings.js";
import { decodeFloor } from "../../wire/floor-codec.js";
import { carriesVoice } from "../../wire/redundancy.js";
import { isKeepAlive, isRtcp, reportsLoss, rtcpSsrc } from "../../wire/rtcp.js";
import { rtpSsrc } from "../../wire/rtp.js";
import { type SipMessage, tagOf } from "../../wire/sip.js";
import { ALLOW, decodeInvitation, sdpIn } from "../../wire/sip-invitation.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../wire/sip-port.js";
import { uriIn } from "../../wire/sip-text.js";
import type { Call, CallEvents } from "../call.js";
import type { Drops } from "../drops.js";
import type { CallMedia } from "./call-media.js";
import { FLOOR, VOICE } from "./keep-alives.js";
import type { HandsetPorts } from "./negotiation.js";
import { type CallHost, type CallState, NetworkCall, type SessionType } from "./network-call.js";
import type { Outcome } from "./outcome.js";
import { UserAgent } from "./user-agent.js";

/** The present call, one of our own on trial, and incoming ones on trial. */
const MAX_CALLS = 3;

/** These are answered with success, and change nothing. */
const ACKNOWLEDGED: readonly string[] = Object.freeze(["OPTIONS", "CANCEL", "INFO", "MESSAGE"]);

export interface CallListEvents {
  /** The status with which to turn down an incoming call, or undefined to take it. */
  screen(kind: Call["kind"], uri: string, callType: CallType): number | undefined;
  /** A call is up, in place of any earlier one. */
  started(call: NetworkCall): void;
  ended(call: NetworkCall, outcome: Outcome, wasUp: boolean): void;
  /** The server has seen the media move, as when a NAT changes address, and has lost the SIP's path. */
  moved(): void;
}

export class CallList {
  readonly agent: UserAgent;
  readonly #host: CallHost;
  readonly #callEvents: CallEvents;
  readonly #events: CallListEvents;
  readonly #alarm: Alarm;
  readonly #drops: Drops;
  #present: NetworkCall | undefined;
  /** The present call and those on trial, the newest first. */
  #calls: readonly NetworkCall[] = [];
  /** The last call fell silent, perhaps on one stream alone. */
  #mustProveBothStreams = false;

  constructor(
    ports: HandsetPorts,
    settings: Settings,
    server: Place,
    drops: Drops,
    callEvents: CallEvents,
    events: CallListEvents,
  ) {
    const { link, clock } = ports;
    const agent = new UserAgent(ports, settings, server, drops, (request) =>
      this.#onRequest(request),
    );
    const voice = link.open(agent.port + VOICE_PORT_OFFSET, this.#onVoice.bind(this));
    const floor = link.open(agent.port + FLOOR_PORT_OFFSET, (bytes, address, port) =>
      this.#onControl(FLOOR, bytes, address, port),
    );
    const moved: CallHost["moved"] = (call, from) => this.#moved(call, from);
    this.agent = agent;
    this.#host = { ports, settings, agent, sockets: { voice, floor }, moved };
    this.#callEvents = callEvents;
    this.#events = events;
    this.#drops = drops;
    this.#alarm = clock.alarm(() => this.#keepAlive());
  }

  get present(): NetworkCall | undefined {
    return this.#present;
  }

  place(type: SessionType, uri: string, callType: CallType): NetworkCall {
    return NetworkCall.place(this.#host, type, uri, callType);
  }

  /** The present call or one on trial, if it is of this kind and with this party. */
  find(kind: Call["kind"], uri: string): NetworkCall | undefined {
    return this.#calls.find((call) => call.kind === kind && call.uri === uri);
  }

  hangUp(which: (kind: Call["kind"]) => boolean): void {
    for (const call of this.#calls) if (which(call.kind)) call.hangUp();
  }

  forget(): void {
    for (const call of this.#calls) call.forget();
  }

  /** Shows the server where this handset's packets come from. */
  announce(): void {
    for (const call of this.#calls) call.media?.keepAlives.hurry();
    this.#keepAlive();
  }

  /** Stops the present call's regular keep-alives, or starts them again. */
  setPaused(isPaused: boolean): void {
    this.#present?.media?.keepAlives.setPaused(isPaused);
    this.#schedule();
  }

  keepAliveOn(stream: number): void {
    const media = this.#present?.media;
    media?.sendKeepAlives(media.keepAlives.takeOnly(stream, this.#host.ports.clock.nowMs()));
    this.#schedule();
  }

  #moved(call: NetworkCall, from: CallState["is"]): void {
    const { state } = call;
    if (state.is === "ended") {
      this.#calls = this.#calls.filter((other) => other !== call);
      if (call === this.#present) this.#present = undefined;
      this.#mustProveBothStreams ||= from === "up" && state.outcome === "no-media";
      if (state.media) this.#schedule();
      this.#events.ended(call, state.outcome, from === "up");
      return;
    }
    if (from === "inviting") this.#calls = [call, ...this.#calls];
    if (state.is === "up") {
      this.#present?.hangUp();
      this.#present = call;
      this.#mustProveBothStreams = false;
      this.#events.started(call);
    }
    if (from === "inviting") this.#keepAlive();
  }

  #keepAlive(): void {
    const nowMs = this.#host.ports.clock.nowMs();
    for (const call of this.#calls) call.keepAlive(nowMs);
    this.#schedule();
  }

  #schedule(): void {
    let dueMs = Infinity;
    for (const { media } of this.#calls) dueMs = Math.min(dueMs, media?.keepAlives.dueMs ?? dueMs);
    this.#alarm.set(dueMs);
  }

  /** Clauses are RFC 3261's. */
  #onRequest(request: SipMessage): void {
    const { agent } = this;
    const { method } = request;
    const call = this.#calls.find(({ dialog }) => dialog.has(request));
    const inDialog = tagOf(request.to) !== undefined;
    if (!call && (inDialog || method === "BYE" || method === "UPDATE" || method === "INFO")) {
      // 12.2.2 and 15.1.2: no such dialog.
      agent.respond(request, 481);
    } else if (call && method === "BYE") {
      call.released(request);
    } else if (call && method === "INFO") {
      agent.respond(request, 200);
      const { callType, callingGroup } = decodeInvitation(request);
      if (callType === "emergency" && callingGroup) this.#callEvents.emergencyIn(callingGroup);
    } else if (call && (method === "INVITE" || method === "UPDATE")) {
      call.renewed(request);
      this.#callEvents.changed();
    } else if (method === "INVITE") {
      // 8.2.2.1: not our address.
      if (agent.isForUs(request)) this.#onInvite(request);
      else agent.respond(request, 404);
    } else {
      // 9.2: an INVITE is answered at once, so a CANCEL comes too late. 8.2.1 for the unknown.
      agent.respond(request, ACKNOWLEDGED.includes(method) ? 200 : 405, "", { headers: [ALLOW] });
    }
  }

  #onInvite(invite: SipMessage): void {
    const offer = sdpIn(invite);
    if (offer === undefined) {
      this.agent.respond(invite, 488);
      return;
    }
    const invitation = decodeInvitation(invite);
    const { callingGroup, callingUser, callType = "normal" } = invitation;
    const kind = callingGroup ? "group" : offer.monitor ? "monitor" : "private";
    const uri = callingGroup ?? callingUser ?? uriIn(invite.from);
    const refusal = this.#calls.length < MAX_CALLS ? this.#events.screen(kind, uri, callType) : 486;
    if (refusal === undefined) NetworkCall.answer(this.#host, kind, uri, invite, invitation, offer);
    else this.agent.respond(invite, refusal);
  }

  #onVoice(bytes: Uint8Array, address: string, port: number): void {
    if (isKeepAlive(bytes)) {
      this.#onControl(VOICE, bytes, address, port);
      return;
    }
    const media = this.#present?.media;
    if (!media?.isFrom(VOICE, address, port)) {
      this.#drops.stranger++;
      return;
    }
    const packet = media.protection.openVoice(bytes);
    if (packet === undefined || !carriesVoice(packet)) {
      this.#drops.unreadable(packet);
    } else if (media.onlyVoiceSsrc !== undefined && rtpSsrc(packet) !== media.onlyVoiceSsrc) {
      this.#drops.stranger++;
    } else {
      media.heardAtMs = this.#host.ports.clock.nowMs();
      media.repair?.receiveVoice(packet);
      this.#callEvents.voice(packet);
    }
  }

  #onControl(stream: number, bytes: Uint8Array, address: string, port: number): void {
    const calls = this.#calls;
    let isFromPeer = false;
    let packet: Uint8Array | undefined;
    for (let at = 0; at < calls.length; at++) {
      const call = calls[at] as NetworkCall;
      const media = call.media as CallMedia;
      const { protection, keepAlives, repair, onlyFloorSsrc } = media;
      if (!media.isFrom(stream, address, port)) continue;
      const isLate =
        onlyFloorSsrc !== undefined &&
        !isKeepAlive(bytes) &&
        isRtcp(bytes) &&
        rtcpSsrc(bytes) !== onlyFloorSsrc;
      if (isLate) continue;
      isFromPeer = true;
      // A packet that fails to open is spoilt for the next call.
      packet = protection.openFloor(at + 1 < calls.length ? bytes.slice() : bytes);
      const messages = packet && decodeFloor(packet);
      if (messages === undefined) continue;
      media.heardAtMs = this.#host.ports.clock.nowMs();
      if (messages.length === 0) {
        repair?.receiveControl(packet as Uint8Array);
        // In the clear, media that moves is not followed, and the silence brings the probe.
        const isExtra = stream === VOICE && media.encrypted && !keepAlives.awaits(VOICE);
        if (isExtra && !reportsLoss(packet as Uint8Array)) this.#events.moved();
        keepAlives.answered(stream);
        this.#schedule();
      }
      if (keepAlives.allAnswered || !this.#mustProveBothStreams) call.prove();
      for (const message of messages) {
        if (media.noteRecording(message)) this.#callEvents.changed();
        if (call === this.#present) this.#callEvents.floor(message);
      }
      return;
    }
    if (isFromPeer) this.#drops.unreadable(packet);
    else this.#drops.stranger++;
  }
}
