import { judge, SIMULTANEOUS_MS } from "../../../src/floor/policy.js";
import { RequestQueue } from "../../../src/floor/queue.js";
import type { Claim, FloorRules } from "../../../src/floor/rank.js";
import {
  DENY_CAUSE,
  type FloorMessage,
  POSITION_NOT_QUEUED,
} from "../../../src/wire/floor-message.js";
import { type Answer, deny, queued } from "../floor/answers.js";

export interface FilterOutput {
  forward(claim: Claim): void;
  tell(uri: string, answer: Answer): void;
}

/** A request that has crossed and has not been granted. Position 0 has had no answer yet. */
interface Forwarded {
  readonly claim: Claim;
  position: number;
}

/**
 * Lets only the best of this side's competing requests cross to the home. The others wait here,
 * behind it, and cross in their turn. The home's own policy decides which is which.
 */
export class Filter {
  readonly #rules: FloorRules;
  readonly #output: FilterOutput;
  readonly #held: RequestQueue;
  readonly #forwarded = new Map<string, Forwarded>();
  readonly #talking = new Set<string>();
  readonly #toldPositions = new Map<string, number>();
  #talker: Claim | undefined;
  #simultaneousUntilMs = Number.NEGATIVE_INFINITY;

  constructor(rules: FloorRules, output: FilterOutput) {
    this.#rules = rules;
    this.#output = output;
    this.#held = new RequestQueue(rules.queueLimit);
  }

  request(claim: Claim, queueing: boolean, nowMs: number): void {
    const { uri } = claim.member;
    const held = this.#held.find(uri);
    if (held?.rank === claim.rank) {
      this.report(uri);
      return;
    }
    this.#drop(uri);
    if (claim.member.receiveOnly) {
      this.#deny(claim, DENY_CAUSE.receiveOnly);
    } else if (this.#talking.has(uri) || this.#forwarded.has(uri) || !this.#loses(claim, nowMs)) {
      this.#forward(claim);
    } else if (!queueing || this.#rules.queueLimit === 0) {
      this.#deny(claim, DENY_CAUSE.anotherHasPermission);
    } else if (!this.#isBehindForwarded(claim)) {
      this.#forward(claim);
    } else if (this.#ahead() + this.#held.claims.length >= this.#rules.queueLimit) {
      this.#deny(claim, this.#held.denyCause);
    } else {
      this.#held.add(claim);
    }
    this.#settle();
  }

  /** Whether this user's request waits here, unknown to the home. */
  holds(uri: string): boolean {
    return this.#held.find(uri) !== undefined;
  }

  release(uri: string): void {
    this.#drop(uri);
    this.#forwarded.delete(uri);
    this.#talking.delete(uri);
    this.#settle();
  }

  /** Tells a user whose request is held where it stands. */
  report(uri: string): void {
    this.#toldPositions.delete(uri);
    this.#settle();
  }

  /** The home has answered one of this side's users. */
  answered(uri: string, { type, queueInfo }: FloorMessage): void {
    const forwarded = this.#forwarded.get(uri);
    const position = queueInfo?.position ?? POSITION_NOT_QUEUED;
    if (type === "ack") return;
    if (forwarded && position !== POSITION_NOT_QUEUED) forwarded.position = position;
    else this.#forwarded.delete(uri);
    if (type === "granted") this.#talking.add(uri);
    else this.#talking.delete(uri);
    this.#settle();
  }

  /** The floor has changed hands. `talker` is the overriding one in a dual override. */
  taken(talker: Claim | undefined, nowMs: number): void {
    if (talker && !this.#talker) this.#simultaneousUntilMs = nowMs + SIMULTANEOUS_MS;
    this.#talker = talker;
    this.#settle();
  }

  /** Whether the home would surely make this request wait. */
  #loses(claim: Claim, nowMs: number): boolean {
    // A request that is still on its way to an idle floor is about to be its talker.
    const rival = this.#talker ?? [...this.#forwarded.values()].at(-1)?.claim;
    const simultaneous = !this.#talker || nowMs <= this.#simultaneousUntilMs;
    return (
      judge(claim, rival, false, this.#rules) === "wait" &&
      judge(claim, rival, simultaneous, this.#rules) === "wait"
    );
  }

  #isBehindForwarded(claim: Claim): boolean {
    const forwarded = [...this.#forwarded.values()];
    return forwarded.length > 0 && forwarded.every((other) => other.claim.rank >= claim.rank);
  }

  /** How many are known to be ahead of those held here, in the home's queue. */
  #ahead(): number {
    return Math.max(0, ...[...this.#forwarded.values()].map(({ position }) => position));
  }

  #settle(): void {
    const next = this.#held.claims[0];
    if (next && !this.#isBehindForwarded(next) && !this.#wouldOverride(next)) {
      this.#drop(next.member.uri);
      this.#forward(next);
    }
    // Until the home has answered, a position would be a guess.
    if ([...this.#forwarded.values()].some(({ position }) => position === 0)) return;
    for (const [index, claim] of this.#held.claims.entries()) {
      const { uri } = claim.member;
      const position = this.#ahead() + index + 1;
      if (this.#toldPositions.get(uri) === position) continue;
      this.#toldPositions.set(uri, position);
      this.#output.tell(uri, queued(claim, this.#rules, position));
    }
  }

  /** A request that has been queued never overrides, so it stays here until it no longer would. */
  #wouldOverride(claim: Claim): boolean {
    const verdict = judge(claim, this.#talker, false, this.#rules);
    return verdict === "override" || verdict === "replace";
  }

  #forward(claim: Claim): void {
    const { uri } = claim.member;
    this.#forwarded.set(uri, { claim, position: this.#forwarded.get(uri)?.position ?? 0 });
    this.#output.forward(claim);
  }

  #drop(uri: string): void {
    this.#toldPositions.delete(uri);
    this.#held.remove(uri);
  }

  #deny(claim: Claim, cause: number): void {
    this.#output.tell(claim.member.uri, deny(claim, this.#rules, cause));
  }
}
