import { judge, SIMULTANEOUS_MS, type Verdict } from "../../../src/floor/policy.js";
import { RequestQueue } from "../../../src/floor/queue.js";
import { type Claim, type FloorRules, indicatorFor } from "../../../src/floor/rank.js";
import { DENY_CAUSE, REVOKE_CAUSE } from "../../../src/wire/floor-message.js";
import { type Answer, deny, NOT_QUEUED, queued } from "./answers.js";
import { Grant } from "./grant.js";
import { LateVoice } from "./late-voice.js";
import { Revocations } from "./revocations.js";
import type { ServerTimers } from "./server-timers.js";
import { NOBODY, sameView, type TalkerView } from "./talker-view.js";

export interface RequestTerms {
  /** Whether the participant understands being queued. */
  readonly queueing: boolean;
  /** For a request that has waited at a filter: how many of equal rank go first. It never overrides. */
  readonly equalsAhead?: number;
}

/** Four of a handset's polls. */
const REMIND_AFTER_MS = 2000;

export interface ArbiterOutput {
  tell(uri: string, answer: Answer): void;
  /** `view` or `queue` has changed. */
  changed(): void;
  /** A talker has lost the floor by silence, and is not told. */
  lapsed?(uri: string): void;
}

/**
 * The floor control server of TS 24.380 6.3.4, with the dual floor of 6.3.6. It runs at a call's
 * home, be that the MCPTT server or the IWF. It does no I/O and reads no clock. Each event changes
 * who holds or waits for the floor, and `#update` then tells those concerned.
 */
export class Arbiter {
  readonly #rules: FloorRules;
  readonly #timers: ServerTimers;
  readonly #output: ArbiterOutput;
  readonly #queue: RequestQueue;
  readonly #revocations: Revocations;
  readonly #lateVoice = new LateVoice();
  /** At most two: the overriding talker, then the overridden one. */
  #grants: Grant[] = [];
  #view = NOBODY;
  /** The queue as its members last heard of it. */
  #toldQueue: readonly Claim[] = [];
  /** When each queued user last asked for a position, or was reminded of one. */
  readonly #askedAtMs = new WeakMap<Claim, number>();
  #simultaneousUntilMs = -Infinity;
  /** T3 */
  #grace: { readonly uri: string; readonly untilMs: number } | undefined;

  constructor(rules: FloorRules, timers: ServerTimers, output: ArbiterOutput) {
    this.#rules = rules;
    this.#timers = timers;
    this.#output = output;
    this.#queue = new RequestQueue(rules);
    const indicator = indicatorFor(undefined, rules);
    this.#revocations = new Revocations(timers.T8, (uri, cause) =>
      output.tell(uri, { type: "revoke", reject: { cause }, indicator }),
    );
  }

  get state(): "G: Floor Idle" | "G: Floor Taken" | "G: pending Floor Revoke" | "D: Floor Taken" {
    if (this.#grace) return "G: pending Floor Revoke";
    if (this.#grants.length === 0) return "G: Floor Idle";
    return this.#grants.length === 1 ? "G: Floor Taken" : "D: Floor Taken";
  }

  get view(): TalkerView {
    return this.#view;
  }

  get queue(): readonly Claim[] {
    return this.#queue.claims;
  }

  get deadlineMs(): number {
    return Math.min(
      this.#revocations.deadlineMs,
      this.#grace?.untilMs ?? Infinity,
      ...this.#grants.map((grant) => grant.deadlineMs),
    );
  }

  request(claim: Claim, { queueing, equalsAhead }: RequestTerms, nowMs: number): void {
    const { uri } = claim.member;
    this.#revocations.end(uri);
    const grant = this.#grantOf(uri);
    if (grant?.claim.ssrc === claim.ssrc && grant.claim.rank !== claim.rank) {
      grant.rerank(claim);
      this.#grants = byRank(this.#grants);
      this.#update(nowMs);
    }
    const held = grant?.claim ?? this.#queue.find(uri);
    // A repeat is answered again, and never weighed again: a queued request does not override.
    if (held?.ssrc === claim.ssrc && held.rank === claim.rank) {
      this.report(uri, nowMs);
      return;
    }
    this.#withdraw(uri);
    // Those behind a request that only changes its place must not be told that it has gone.
    if (grant) this.#update(nowMs);
    const simultaneous = nowMs <= this.#simultaneousUntilMs;
    // Beside a radio, which goes on regardless, simultaneous handsets still leave one of them.
    const rival =
      (simultaneous && this.#grants.find((grant) => !grant.claim.member.unstoppable)) ||
      this.#grants[0];
    const queuedAlready = equalsAhead !== undefined && rival !== undefined;
    const verdict = queuedAlready ? "wait" : judge(claim, rival?.claim, simultaneous, this.#rules);
    const cause =
      verdict === "wait"
        ? this.#enqueue(claim, queueing, equalsAhead)
        : this.#carryOut(verdict, claim, rival, nowMs);
    if (cause !== undefined) this.#output.tell(uri, deny(claim, this.#rules, cause));
    else if (this.#grace && verdict !== "wait") this.report(uri, nowMs);
    this.#update(nowMs);
  }

  /** Floor Release, or the participant has left the call. */
  release(uri: string, nowMs: number): void {
    const grant = this.#grantOf(uri);
    if (grant)
      this.#lateVoice.released(grant.claim, grant.started && this.#grants.length === 1, nowMs);
    this.#revocations.end(uri);
    this.#withdraw(uri);
    this.#update(nowMs);
  }

  /** Takes the floor from a talker, at someone's word. */
  cutOff(uri: string, nowMs: number): void {
    const grant = this.#grantOf(uri);
    if (grant) this.#revoke(grant, REVOKE_CAUSE.other, nowMs);
    this.#update(nowMs);
  }

  /** Denies a queued request, since those that wait at a filter fill the queue. */
  turnAway(uri: string, nowMs: number): void {
    const claim = this.#queue.find(uri);
    if (claim === undefined) return;
    this.#queue.remove(uri);
    this.#output.tell(uri, deny(claim, this.#rules, this.#queue.denyCause));
    this.#update(nowMs);
  }

  /** Floor Queue Position Request: tells the participant where it stands. */
  report(uri: string, nowMs: number): void {
    const grant = this.#grantOf(uri);
    const claim = grant?.claim ?? this.#queue.find(uri);
    grant?.polled();
    if (grant?.started) this.#sendGranted(grant, nowMs);
    else if (claim === undefined) this.#output.tell(uri, NOT_QUEUED);
    // A grant that waits out T3 is as good as the head of the queue.
    else this.#output.tell(uri, queued(claim, this.#rules, this.#queue.positionOf(uri) || 1));
    if (claim && !grant) this.#remindThoseAhead(claim, nowMs);
  }

  /** Floor Ack of a Floor Granted. */
  acknowledged(uri: string): void {
    this.#grantOf(uri)?.answered();
  }

  /** True if the packet is to be relayed. */
  voice(uri: string, ssrc: number, nowMs: number): boolean {
    const grant = this.#grantOf(uri);
    if (grant?.started && grant.claim.ssrc === ssrc) {
      this.#lateVoice.superseded();
      if (grant.heard(nowMs)) this.#sendGranted(grant, nowMs);
      return true;
    }
    if (this.#grace?.uri === uri) {
      return [this.#view.ordinary, this.#view.overriding].some(
        (talker) => talker?.uri === uri && talker.ssrc === ssrc,
      );
    }
    if (this.#lateVoice.isExpectedFrom(uri, nowMs)) {
      return this.#lateVoice.isRelayed(ssrc) && this.#grants.length < 2;
    }
    if (grant === undefined) this.#revocations.unpermitted(uri, nowMs);
    return false;
  }

  tick(nowMs: number): void {
    if (this.#grace && nowMs >= this.#grace.untilMs) this.#grace = undefined;
    this.#revocations.tick(nowMs);
    for (const grant of this.#grants) {
      const timer = grant.expired(nowMs);
      if (timer === "T20") this.#sendGranted(grant, nowMs);
      else if (timer === "T2") this.#revoke(grant, REVOKE_CAUSE.burstTooLong, nowMs);
      else if (timer === "T1" || timer === "C20") this.#lapse(grant.claim.member.uri);
    }
    this.#update(nowMs);
  }

  /** Gives the cause if the request is denied, as `#carryOut` does. */
  #enqueue(claim: Claim, queueing: boolean, equalsAhead = Infinity): number | undefined {
    if (!queueing) return DENY_CAUSE.anotherHasPermission;
    let equals = 0;
    const added = this.#queue.add(claim, () => ++equals > equalsAhead);
    return added ? undefined : this.#queue.denyCause;
  }

  #carryOut(
    verdict: Verdict,
    claim: Claim,
    rival: Grant | undefined,
    nowMs: number,
  ): number | undefined {
    if (verdict === "receive-only") return DENY_CAUSE.receiveOnly;
    // Listeners tell talkers apart by SSRC alone.
    if (this.#grants.some((held) => held.claim.ssrc === claim.ssrc)) return DENY_CAUSE.other;
    if (verdict === "grant") this.#simultaneousUntilMs = nowMs + SIMULTANEOUS_MS;
    const loser = verdict === "replace" ? rival : this.#grants[1];
    if (loser?.started) this.#revoke(loser, REVOKE_CAUSE.preempted, nowMs);
    else if (loser) this.#putBack(loser.claim);
    this.#grants = byRank([...this.#grants, new Grant(claim, this.#timers)]);
    return undefined;
  }

  /** A grant that was waiting out T3 has been told only that it is next, so it cannot be revoked. */
  #putBack(claim: Claim): void {
    const { uri } = claim.member;
    this.#withdraw(uri);
    const cause = this.#enqueue(claim, true, 0);
    if (cause !== undefined) this.#output.tell(uri, deny(claim, this.#rules, cause));
  }

  #revoke(grant: Grant, cause: number, nowMs: number): void {
    const { uri } = grant.claim.member;
    this.#withdraw(uri);
    this.#revocations.begin(uri, cause, nowMs);
    this.#lateVoice.superseded();
    if (this.#timers.T3 > 0 && grant.started) {
      this.#grace = { uri, untilMs: nowMs + this.#timers.T3 };
    }
  }

  #lapse(uri: string): void {
    this.#output.lapsed?.(uri);
    this.#withdraw(uri);
  }

  #withdraw(uri: string): void {
    this.#grants = this.#grants.filter((grant) => grant.claim.member.uri !== uri);
    this.#queue.remove(uri);
    if (this.#grace?.uri === uri) this.#grace = undefined;
  }

  #update(nowMs: number): void {
    const next = this.#grants.length === 0 ? this.#queue.takeHead() : undefined;
    if (next) {
      this.#grants = [new Grant(next, this.#timers)];
      this.#simultaneousUntilMs = -Infinity;
    }
    const viewChanged = !this.#grace && this.#announceGrants(next !== undefined, nowMs);
    if (this.#announceQueue() || viewChanged) this.#output.changed();
  }

  #announceGrants(fromQueue: boolean, nowMs: number): boolean {
    for (const grant of this.#grants) {
      if (!grant.started) {
        this.#revocations.end(grant.claim.member.uri);
        grant.start(nowMs, this.#rules.talkLimitMs, fromQueue || this.#timers.T3 > 0);
      }
      if (grant.toldDual !== this.#isOverriding(grant)) this.#sendGranted(grant, nowMs);
    }
    const [first, second] = this.#grants;
    const view = { ordinary: (second ?? first)?.talker, overriding: second && first?.talker };
    if (sameView(view, this.#view)) return false;
    this.#view = view;
    return true;
  }

  /** One whose Floor Release was lost answers a position with another, and so gives up the place. */
  #remindThoseAhead(asker: Claim, nowMs: number): void {
    this.#askedAtMs.set(asker, nowMs);
    for (const [index, claim] of [...this.#queue.claims].entries()) {
      if (claim === asker) return;
      const askedAtMs = this.#askedAtMs.get(claim);
      const isQuiet = nowMs - (askedAtMs ?? nowMs) >= REMIND_AFTER_MS;
      if (isQuiet || askedAtMs === undefined) this.#askedAtMs.set(claim, nowMs);
      if (isQuiet) this.#output.tell(claim.member.uri, queued(claim, this.#rules, index + 1));
    }
  }

  #announceQueue(): boolean {
    const told = this.#toldQueue;
    const claims = this.#queue.claims;
    let changed = told.length !== claims.length;
    for (const [index, claim] of claims.entries()) {
      if (told[index] === claim) continue;
      changed = true;
      this.#output.tell(claim.member.uri, queued(claim, this.#rules, index + 1));
    }
    if (changed) this.#toldQueue = [...claims];
    return changed;
  }

  #sendGranted(grant: Grant, nowMs: number): void {
    const { claim } = grant;
    const dual = this.#isOverriding(grant);
    const ackRequired = grant.unanswered;
    grant.told(dual, nowMs);
    this.#output.tell(claim.member.uri, {
      type: "granted",
      ackRequired,
      durationS: grant.secondsLeft(nowMs),
      subjectSsrc: claim.ssrc,
      priority: claim.priority,
      indicator: indicatorFor(claim, this.#rules, dual),
    });
  }

  #isOverriding(grant: Grant): boolean {
    return this.#grants.length === 2 && this.#grants[0] === grant;
  }

  #grantOf(uri: string): Grant | undefined {
    for (const grant of this.#grants) if (grant.claim.member.uri === uri) return grant;
    return undefined;
  }
}

function byRank(grants: readonly Grant[]): Grant[] {
  return [...grants].sort((a, b) => b.claim.rank - a.claim.rank);
}
