// A call's session timer, at either end. Clauses are RFC 4028's.
import { isSuccess, type SipMessage } from "../../wire/sip.js";
import { header, headerList } from "../../wire/sip-headers.js";
import { decimal, parameter, splitList } from "../../wire/sip-text.js";

/** 4: the shortest interval that may be asked for, and the one that is recommended. */
export const SHORTEST_SESSION_S = 90;
const USUAL_SESSION_S = 1800;

const SUPPORTED = "Supported: timer";
/** For a refresh that crossed another, or met a passing fault (RFC 3261 14.1). */
const RETRY_MS = 3000;

export class SessionTimer {
  /** When this end is to refresh the session, or if the other end does that, to end it. */
  dueMs = Infinity;
  weRefresh: boolean;
  #intervalS = USUAL_SESSION_S;
  #minimumS = 0;
  #takesUpdate = false;

  /** @param weRefresh What this end would choose, if the other leaves it the choice. */
  constructor(weRefresh: boolean) {
    this.weRefresh = weRefresh;
  }

  /** 7.4: UPDATE is best, since it needs no offer. */
  get method(): "UPDATE" | "INVITE" {
    return this.#takesUpdate ? "UPDATE" : "INVITE";
  }

  /** 7.1: for an INVITE or an UPDATE of ours. The first leaves the choice of refresher open. */
  requestHeaders(isFirst: boolean): string[] {
    const refresher = isFirst ? "" : `;refresher=${this.weRefresh ? "uac" : "uas"}`;
    const minimum = this.#minimumS > 0 ? [`Min-SE: ${this.#minimumS}`] : [];
    return [SUPPORTED, `Session-Expires: ${this.#intervalS}${refresher}`, ...minimum];
  }

  /** Takes the final response to such a request. True if it is to be sent again, on new terms. */
  responded(response: SipMessage, nowMs: number): boolean {
    const { status, headers } = response;
    const minimumS = secondsIn(headers, "min-se") ?? 0;
    // 7.3: the interval was too short.
    if (status === 422 && minimumS > this.#intervalS) {
      this.#intervalS = this.#minimumS = minimumS;
      return true;
    }
    if (response.method === "UPDATE" && (status === 405 || status === 501)) {
      this.#takesUpdate = false;
      return true;
    }
    if (isSuccess(response)) {
      // 7.2: with a peer that has no timer, this end may still refresh, if it is willing to.
      const intervalS = secondsIn(headers, "session-expires");
      if (intervalS !== undefined) this.weRefresh = refresherIn(headers) !== "uas";
      this.#agree(response, intervalS, nowMs);
    } else if (this.weRefresh) {
      const mayPass = status === 491 || status >= 500;
      this.dueMs = nowMs + Math.min(this.#gapMs(), mayPass ? RETRY_MS : Infinity);
    }
    return false;
  }

  /** 9: takes the other end's INVITE or UPDATE, and gives the headers for its success. */
  answer(request: SipMessage, nowMs: number): string[] {
    const { headers } = request;
    const supports = supportsTimer(headers);
    const askedS = secondsIn(headers, "session-expires");
    const refresher = refresherIn(headers);
    // A peer that knows no timer cannot refresh.
    if (refresher || !supports) this.weRefresh = refresher === "uas" || !supports;
    this.#minimumS = Math.max(this.#minimumS, secondsIn(headers, "min-se") ?? 0);
    this.#agree(request, askedS ?? Math.max(this.#intervalS, this.#minimumS), nowMs);
    const expires = `Session-Expires: ${this.#intervalS};refresher=${this.weRefresh ? "uas" : "uac"}`;
    return supports ? [SUPPORTED, "Require: timer", expires] : [SUPPORTED, expires];
  }

  #agree({ headers }: SipMessage, intervalS: number | undefined, nowMs: number): void {
    const allowed = headerList(headers, "allow");
    if (allowed.length > 0) this.#takesUpdate = allowed.includes("UPDATE");
    this.#intervalS = intervalS ?? this.#intervalS;
    const intervalMs = 1000 * this.#intervalS;
    if (this.weRefresh) this.dueMs = nowMs + this.#gapMs();
    else if (intervalS === undefined) this.dueMs = Infinity;
    // 10: the end that does not refresh gives up a little before the time.
    else this.dueMs = nowMs + intervalMs - Math.min(32000, Math.floor(intervalMs / 3));
  }

  #gapMs(): number {
    return 500 * this.#intervalS;
  }
}

/** 10: whether the response to a refresh, or the lack of one, shows that the call is gone. */
export function endsSession(response: SipMessage | undefined): boolean {
  return response === undefined || response.status === 408 || response.status === 481;
}

/** 9: whether a request asks for less than the shortest interval, and can be told so. */
export function isTooBrief({ headers }: SipMessage): boolean {
  const askedS = secondsIn(headers, "session-expires") ?? Infinity;
  return askedS < SHORTEST_SESSION_S && supportsTimer(headers);
}

export function asksForTimer({ headers }: SipMessage): boolean {
  return supportsTimer(headers) || secondsIn(headers, "session-expires") !== undefined;
}

function supportsTimer(headers: readonly string[]): boolean {
  return ["supported", "require"].some((name) => headerList(headers, name).includes("timer"));
}

function secondsIn(headers: readonly string[], name: string): number | undefined {
  return decimal(splitList(header(headers, name) ?? "", ";")[0]) || undefined;
}

function refresherIn(headers: readonly string[]): string | undefined {
  return parameter(header(headers, "session-expires") ?? "", "refresher")?.toLowerCase();
}
