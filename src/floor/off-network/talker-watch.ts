import type { Talker } from "../machine.js";
import type { Claim } from "../rank.js";
import type { Senders } from "./senders.js";
import { type OffNetworkTimers, STANDARD_T233_MS } from "./timers.js";

const UNRANKED = -1;

/**
 * The one other handset that this one takes to have the floor. It may hear several that do not
 * hear each other; it then follows the highest in rank, and of equals the first.
 */
export class TalkerWatch {
  readonly #senders: Senders;
  readonly #floor: { readonly timers: OffNetworkTimers };
  #talker: Talker | undefined;
  #rank = UNRANKED;
  #heardAtMs = 0;
  /** Who granted the floor, for as long as the grantee itself has not been heard. */
  #granter: number | undefined;

  constructor(senders: Senders, floor: { readonly timers: OffNetworkTimers }) {
    this.#senders = senders;
    this.#floor = floor;
  }

  get talker(): Talker | undefined {
    return this.#talker;
  }

  /** Whether the talker is the standard's candidate arbitrator: granted, and not yet heard. */
  get isCandidate(): boolean {
    return this.#granter !== undefined;
  }

  /** When the talker counts as gone. */
  get lostAtMs(): number {
    if (this.#talker === undefined) return Infinity;
    const { T203, T233 } = this.#floor.timers;
    if (!this.isCandidate) return this.#heardAtMs + T203;
    return (
      this.#heardAtMs + (this.#senders.isStandard(this.#talker.ssrc) ? STANDARD_T233_MS : T233)
    );
  }

  isAudible(nowMs: number): boolean {
    return this.#talker !== undefined && nowMs - this.#heardAtMs < this.#floor.timers.talkerQuiet;
  }

  /** Whether `ssrc` may grant, deny and queue. A former arbiter's late repeats may not. */
  isArbiter(ssrc: number, nowMs: number): boolean {
    return ssrc === this.#talker?.ssrc || ssrc === this.#granter || !this.isAudible(nowMs);
  }

  taken(taker: Claim, nowMs: number): void {
    const follows =
      taker.ssrc === this.#talker?.ssrc ||
      taker.member.uri === this.#talker?.uri ||
      taker.rank > this.#rank ||
      this.isCandidate ||
      this.#hasPaused(nowMs);
    if (follows) this.#follow(taker, undefined, nowMs);
  }

  granted(grantee: Claim, granter: number, nowMs: number): void {
    this.#follow(grantee, granter, nowMs);
  }

  /** A grant that will be declined. The floor is not free: its granter has more to say. */
  keptBy(granter: number, nowMs: number): void {
    const claim = this.#senders.claimOf(granter);
    if (claim === undefined) this.#heardAtMs = nowMs;
    else this.#follow(claim, granter, nowMs);
  }

  /** A candidate's release frees nothing, since the granter may turn to another. */
  released(ssrc: number): void {
    if (ssrc === (this.#granter ?? this.#talker?.ssrc)) this.clear();
  }

  /** The short way for nearly every voice packet: true if it only shows that the talker goes on. */
  goesOn(ssrc: number, nowMs: number): boolean {
    if (ssrc !== this.#talker?.ssrc || this.#granter !== undefined) return false;
    this.#heardAtMs = nowMs;
    return true;
  }

  /** Voice has come from `ssrc`, or an answer that only a talker gives. */
  heard(ssrc: number, nowMs: number): void {
    if (ssrc !== this.#talker?.ssrc) {
      if (!this.#mayFollow(ssrc, nowMs)) return;
      const claim = this.#senders.claimOf(ssrc);
      this.#talker = { ssrc, uri: claim?.member.uri, callType: claim?.callType ?? "normal" };
      this.#rank = claim?.rank ?? UNRANKED;
    }
    this.#heardAtMs = nowMs;
    this.#granter = undefined;
  }

  clear(): void {
    this.#talker = undefined;
    this.#granter = undefined;
  }

  /** Voice displaces a talker only if its sender has claimed the floor, and the talker is silent. */
  #mayFollow(ssrc: number, nowMs: number): boolean {
    const activity = this.#senders.activityOf(ssrc);
    if (this.#talker !== undefined) return activity === "talking" && this.#hasPaused(nowMs);
    if (activity === "stranger" || (activity === "done" && this.#mayStraggle(ssrc, nowMs))) {
      return false;
    }
    return this.#senders.memberOf(ssrc)?.receiveOnly !== true;
  }

  /** Keyup repeats Floor Taken. Another make's may have been lost, and its voice is all there is. */
  #mayStraggle(ssrc: number, nowMs: number): boolean {
    const senders = this.#senders;
    return (
      !senders.isStandard(ssrc) || senders.silentMs(ssrc, nowMs) < this.#floor.timers.talkerQuiet
    );
  }

  /** Short, so that a listener who missed a Floor Granted still gets the next talker's first word. */
  #hasPaused(nowMs: number): boolean {
    return (
      this.#talker === undefined || nowMs - this.#heardAtMs >= this.#floor.timers.talkerQuiet / 2
    );
  }

  #follow(
    { ssrc, member, callType, rank }: Claim,
    granter: number | undefined,
    nowMs: number,
  ): void {
    const old = this.#talker;
    if (old?.ssrc !== ssrc || old.uri !== member.uri || old.callType !== callType) {
      this.#talker = { ssrc, uri: member.uri, callType };
    }
    this.#rank = rank;
    this.#heardAtMs = nowMs;
    this.#granter = granter;
  }
}
