// SIP transactions over UDP (RFC 3261 17), for a handset and for each user of the server.
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { decodeSip, isSuccess, type SipMessage } from "../../wire/sip.js";
import { headerName } from "../../wire/sip-headers.js";
import { parameter } from "../../wire/sip-text.js";

/** How a message is repeated. The gap doubles after every fourth repeat, up to `MAX_GAP_MS`. */
export interface Pace {
  readonly firstGapMs: number;
  readonly patienceMs: number;
  /** How often an INVITE is repeated while the callee is being rung. SIP's own rule is never. */
  readonly ringingGapMs?: number;
  /** Every repeat doubles the gap, up to SIP's T2. */
  readonly doubles?: boolean;
}

/** For what a user is waiting on. SIP's usual 500 ms would make each lost packet felt. */
export const BRISK: Pace = Object.freeze({ firstGapMs: 50, patienceMs: 6000 });

/** SIP's own timers (17.1.1.1), for another make. */
export const STANDARD: Pace = Object.freeze({ firstGapMs: 500, patienceMs: 32000, doubles: true });

const MAX_GAP_MS = 400;
const T2_MS = 4000;
/** How long a callee that is known to be there may take to answer. */
const RINGING_MS = 30000;
/** How long a reply is kept for a peer that asks again: 64 times SIP's T1. */
const LINGER_MS = 32000;

/** Gets the final response, or undefined if none came. `roundTripMs` is for a clean exchange. */
export type OnResponse = (response: SipMessage | undefined, roundTripMs?: number) => void;

/** A message that was sent and may have to be sent again. */
interface Sent {
  /** A request waits for its response, and an answer to an INVITE for its ACK. A reply is kept. */
  state: "request" | "proceeding" | "answer" | "reply";
  /** Whether it responds to a request, as opposed to being one. */
  readonly responds: boolean;
  readonly key: string;
  readonly bytes: Uint8Array;
  readonly to: Endpoint;
  readonly pace: Pace;
  readonly sentAtMs: number;
  repeats: number;
  dueMs: number;
  endsMs: number;
  cancelled: boolean;
  readonly onEnd: OnResponse | undefined;
}

export class Transactions {
  /** For what is sent with no pace of its own: an answer to an INVITE, and a CANCEL. */
  pace = BRISK;
  readonly #clock: Clock;
  readonly #socket: Socket;
  readonly #limit: number;
  readonly #alarm: Alarm;
  readonly #encode: (message: SipMessage) => Uint8Array;
  #sent: Sent[] = [];

  /**
   * @param limit Beyond it, the oldest kept reply is forgotten, or else the oldest times out.
   * @param encode Writes a message as this peer needs it.
   */
  constructor(
    clock: Clock,
    socket: Socket,
    limit: number,
    encode: (message: SipMessage) => Uint8Array,
  ) {
    this.#encode = encode;
    this.#clock = clock;
    this.#socket = socket;
    this.#limit = limit;
    this.#alarm = clock.alarm(() => this.#tick());
  }

  /** A failed INVITE is acknowledged here; one that succeeds is for its dialog to acknowledge. */
  request(request: SipMessage, to: Endpoint, pace: Pace, onResponse?: OnResponse): void {
    this.#send("request", keyOf(request), request, to, pace, onResponse);
  }

  /** A final answer to an INVITE is repeated until its ACK comes, or else `onNoAck` is called. */
  respond(response: SipMessage, to: Endpoint, onNoAck?: () => void): void {
    const key = keyOf(response);
    this.#sent = this.#sent.filter((sent) => !sent.responds || sent.key !== key);
    const awaitsAck = response.method === "INVITE" && response.status >= 200;
    this.#send(awaitsAck ? "answer" : "reply", key, response, to, this.pace, onNoAck);
  }

  /** Sends `ack`, and sends it again whenever `response` is repeated. */
  acknowledge(response: SipMessage, ack: SipMessage, to: Endpoint): void {
    this.#send("reply", keyOf(response), ack, to, BRISK, undefined);
  }

  /** Gives up an INVITE. Its final response still comes, and may be a success. */
  cancel(callId: string): void {
    const invite = this.#sent.find((sent) => isPending(sent) && sent.key.startsWith(`${callId} `));
    if (invite === undefined || invite.cancelled) return;
    invite.cancelled = true;
    invite.dueMs = Infinity;
    invite.endsMs = this.#clock.nowMs() + this.pace.patienceMs;
    // A CANCEL must not overtake its INVITE, so it waits for a provisional response.
    if (invite.state === "proceeding") this.#sendCancel(invite);
    this.#schedule();
  }

  /** Deals with a response or a repeated request. False for any request that is new, or an ACK. */
  absorb(message: SipMessage, source: Endpoint): boolean {
    const isRequest = message.status === 0;
    if (isRequest && message.method === "ACK") {
      this.#acknowledged(`${message.callId} ${message.cseq} INVITE `);
      return false;
    }
    const key = keyOf(message);
    const sent = this.#sent.find((sent) => sent.responds === isRequest && sent.key === key);
    if (sent === undefined) return !isRequest;
    // A copy from elsewhere is no repeat, and must not draw a reply to the first sender.
    if (isRequest && (source.address !== sent.to.address || source.port !== sent.to.port)) {
      return false;
    }
    if (isPending(sent)) this.#responded(sent, message);
    else if (isRequest || message.status >= 200) this.#socket.send(sent.bytes, sent.to);
    return true;
  }

  /** Forgets everything, and calls nobody back. */
  clear(): void {
    this.#sent = [];
    this.#schedule();
  }

  #responded(sent: Sent, response: SipMessage): void {
    const nowMs = this.#clock.nowMs();
    const isInvite = response.method === "INVITE";
    if (response.status < 200) {
      if (!isInvite || sent.state === "proceeding") return;
      sent.state = "proceeding";
      if (sent.cancelled) {
        this.#sendCancel(sent);
      } else {
        sent.dueMs = nowMs + gapMs(sent);
        sent.endsMs = nowMs + RINGING_MS;
        this.#schedule();
      }
      return;
    }
    this.#sent.splice(this.#sent.indexOf(sent), 1);
    if (isInvite && !isSuccess(response)) {
      const ack = sameHop(sent, "ACK");
      if (ack) this.acknowledge(response, { ...ack, to: response.to }, sent.to);
    }
    const clean = sent.state === "request" && sent.repeats === 0;
    sent.onEnd?.(response, clean ? nowMs - sent.sentAtMs : undefined);
  }

  #acknowledged(keyStart: string): void {
    const sent = this.#sent.find((it) => it.state === "answer" && it.key.startsWith(keyStart));
    if (sent === undefined) return;
    sent.state = "reply";
    sent.dueMs = Infinity;
    sent.endsMs = sent.sentAtMs + LINGER_MS;
  }

  #sendCancel(invite: Sent): void {
    const cancel = sameHop(invite, "CANCEL");
    if (cancel) this.request(cancel, invite.to, this.pace);
  }

  #send(
    state: Sent["state"],
    key: string,
    message: SipMessage,
    to: Endpoint,
    pace: Pace,
    onEnd: OnResponse | undefined,
  ): void {
    const sentAtMs = this.#clock.nowMs();
    const bytes = this.#encode(message);
    this.#sent.push({
      state,
      responds: message.status !== 0,
      key,
      bytes,
      to,
      pace,
      sentAtMs,
      repeats: 0,
      dueMs: state === "reply" ? Infinity : sentAtMs + pace.firstGapMs,
      endsMs: sentAtMs + (state === "reply" ? LINGER_MS : pace.patienceMs),
      cancelled: false,
      onEnd,
    });
    this.#makeRoom(sentAtMs);
    this.#schedule();
    this.#socket.send(bytes, to);
  }

  #makeRoom(nowMs: number): void {
    if (this.#sent.length <= this.#limit) return;
    const kept = this.#sent.findIndex((sent) => sent.state === "reply");
    const live = this.#sent.filter((sent) => sent.endsMs > nowMs);
    // Answers go before requests, or a burst of INVITEs could make a probe time out.
    const oldest = live.find((sent) => sent.responds) ?? live[0];
    if (kept >= 0) this.#sent.splice(kept, 1);
    else if (oldest) oldest.endsMs = nowMs;
  }

  #tick(): void {
    const nowMs = this.#clock.nowMs();
    for (const sent of [...this.#sent]) {
      // An earlier callback may have cleared it.
      if (!this.#sent.includes(sent)) continue;
      if (sent.endsMs <= nowMs) {
        this.#sent.splice(this.#sent.indexOf(sent), 1);
        if (sent.state === "proceeding" && !sent.cancelled) this.#sendCancel(sent);
        if (sent.state !== "reply") sent.onEnd?.(undefined);
      } else if (sent.dueMs <= nowMs) {
        sent.repeats++;
        sent.dueMs = nowMs + gapMs(sent);
        this.#socket.send(sent.bytes, sent.to);
      }
    }
    this.#schedule();
  }

  #schedule(): void {
    this.#alarm.set(this.#sent.reduce((at, it) => Math.min(at, it.dueMs, it.endsMs), Infinity));
  }
}

/** What a request and its responses have in common. */
export function keyOf({ callId, cseq, method, via }: SipMessage): string {
  return `${callId} ${cseq} ${method} ${parameter(via[0] as string, "branch")}`;
}

function gapMs({ state, pace, repeats }: Sent): number {
  if (state === "proceeding") return pace.ringingGapMs ?? Infinity;
  const { firstGapMs, doubles } = pace;
  if (doubles) return Math.min(firstGapMs << Math.min(repeats, 4), T2_MS);
  return Math.max(firstGapMs, Math.min(firstGapMs << Math.min(repeats >> 2, 4), MAX_GAP_MS));
}

function isPending({ state }: Sent): boolean {
  return state === "request" || state === "proceeding";
}

/** A CANCEL, or the ACK of a failure, which both follow their INVITE for one hop. */
function sameHop(sent: Sent, method: string): SipMessage | undefined {
  // This fails only if a peer's outsize nonce or address has taken the INVITE over the size limit.
  const invite = decodeSip(sent.bytes);
  const kept = (line: string): boolean => ["route", "max-forwards"].includes(headerName(line));
  return invite && { ...invite, method, headers: invite.headers.filter(kept), body: "" };
}
