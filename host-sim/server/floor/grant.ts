import type { Talker } from "../../../src/floor/machine.js";
import type { Claim } from "../../../src/floor/rank.js";
import { durationOf } from "../../../src/wire/floor-message.js";
import type { ServerTimers } from "./server-timers.js";

/**
 * One talker's hold on the floor, with timers of its own: T1, T2 and T20, which the standard calls
 * T11 and T12 for an overriding talker. They run on when the talker changes places.
 */
export class Grant {
  claim: Claim;
  talker: Talker;
  /** Whether the last Floor Granted had the dual floor bit; undefined before the first. */
  toldDual: boolean | undefined;
  readonly #timers: ServerTimers;
  /** T2 */
  #endsAtMs = Infinity;
  /** T1 */
  #silentAtMs = Infinity;
  /** T20 */
  #repeatAtMs = Infinity;
  #repeats = 0;
  #toldAtMs = 0;

  constructor(claim: Claim, timers: ServerTimers) {
    this.claim = claim;
    this.talker = talkerOf(claim);
    this.#timers = timers;
  }

  /** The talker has declared or ended an urgent call type. The timers run on. */
  rerank(claim: Claim): void {
    this.claim = claim;
    this.talker = talkerOf(claim);
  }

  get started(): boolean {
    return this.#endsAtMs !== Infinity;
  }

  get deadlineMs(): number {
    return Math.min(this.#endsAtMs, this.#silentAtMs, this.#repeatAtMs);
  }

  /** @param queued A queued participant is not repeating its request, so T20 repeats the grant. */
  start(nowMs: number, talkLimitMs: number, queued: boolean): void {
    this.#endsAtMs = nowMs + talkLimitMs;
    this.#silentAtMs = nowMs + this.#timers.T1;
    this.#repeats = queued ? this.#timers.C20 : 0;
  }

  /** Whether the next Floor Granted should ask for a Floor Ack. */
  get unanswered(): boolean {
    return this.#repeats > 0;
  }

  /** Floor Granted is going out. */
  told(dual: boolean, nowMs: number): void {
    this.toldDual = dual;
    this.#toldAtMs = nowMs;
    this.#repeatAtMs = this.unanswered ? nowMs + this.#timers.T20 : Infinity;
    if (this.unanswered) this.#repeats--;
  }

  secondsLeft(nowMs: number): number {
    return durationOf(this.#endsAtMs - nowMs);
  }

  /** The participant is asking where it stands: it is there, though it has not had its grant. */
  polled(): void {
    if (this.#repeatAtMs !== Infinity) this.#repeats = this.#timers.C20;
  }

  answered(): void {
    this.#repeats = 0;
    this.#repeatAtMs = Infinity;
  }

  /** Voice has arrived. True if it is time to show the talker that it still gets through. */
  heard(nowMs: number): boolean {
    this.#silentAtMs = nowMs + this.#timers.T1;
    this.answered();
    return nowMs - this.#toldAtMs >= this.#timers.grantRepeat;
  }

  expired(nowMs: number): "T1" | "T2" | "T20" | "C20" | undefined {
    if (nowMs >= this.#endsAtMs) return "T2";
    if (nowMs >= this.#silentAtMs) return "T1";
    if (nowMs < this.#repeatAtMs) return undefined;
    return this.unanswered ? "T20" : "C20";
  }
}

function talkerOf({ ssrc, member, callType }: Claim): Talker {
  return { ssrc, uri: member.uri, callType };
}
