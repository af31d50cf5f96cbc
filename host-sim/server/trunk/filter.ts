import type { Clock } from "../../../hal/ports/clock.js";
import { judge, SIMULTANEOUS_MS } from "../../../src/floor/policy.js";
import { RequestQueue } from "../../../src/floor/queue.js";
import type { Claim, FloorRules } from "../../../src/floor/rank.js";
import {
  DENY_CAUSE,
  type FloorMessage,
  POSITION_NOT_QUEUED,
} from "../../../src/wire/floor-message.js";
import { type Answer, deny, queued } from "../floor/answers.js";
import type { Waiting } from "../floor/arbiter.js";

export interface FilterOutput {
  /** `waitedMs` is given for a request that has been queued here. */
  forward(claim: Claim, waitedMs: number | undefined): void;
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
  readonly #clock: Clock;
  readonly #held: RequestQueue<Waiting>;
  readonly #forwarded = new Map<string, Forwarded>();
  readonly #talking = new Set<string>();
  readonly #toldPositions = new Map<string, number>();
  #talker: Claim | undefined;
  #simultaneousUntilMs = -Infinity;

  constructor(rules: FloorRules, clock: Clock, output: FilterOutput) {
    this.#clock = clock;
    this.#rules = rules;
    this.#output = output;
    this.#held = new RequestQueue(rules);
  }

  request(claim: Claim, queueing: boolean): void {
    const { uri } = claim.member;
    if (this.#held.find(uri)?.rank === claim.rank) {
      this.report(uri);
      return;
    }
    this.#drop(uri);
    if (claim.member.receiveOnly) {
      this.#deny(claim, DENY_CAUSE.receiveOnly);
    } else if (this.#talking.has(uri) || this.#forwarded.has(uri) || !this.#loses(claim)) {
      this.#forward(claim);
    } else if (!queueing) {
      this.#deny(claim, DENY_CAUSE.anotherHasPermission);
    } else if (this.#waitingCount() >= this.#rules.queueLimit) {
      this.#deny(claim, this.#held.denyCause);
    } else if (this.#isBehindForwarded(claim)) {
      this.#held.add({ ...claim, askedAtMs: this.#clock.nowMs() });
    } else {
      this.#forward(claim);
    }
    this.#update();
  }

  /** Whether this user's request waits here, unknown to the home. */
  holds(uri: string): boolean {
    return this.#held.find(uri) !== undefined;
  }

  release(uri: string): void {
    this.#drop(uri);
    this.#forwarded.delete(uri);
    this.#talking.delete(uri);
    this.#update();
  }

  /** Tells a user whose request is held where it stands. */
  report(uri: string): void {
    this.#toldPositions.delete(uri);
    this.#update();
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
    this.#update();
  }

  /** The floor has changed hands. `talker` is the overriding one in a dual override. */
  taken(talker: Claim | undefined): void {
    if (talker && !this.#talker) this.#simultaneousUntilMs = this.#clock.nowMs() + SIMULTANEOUS_MS;
    this.#talker = talker;
    this.#update();
  }

  /** Whether the home would surely make this request wait. */
  #loses(claim: Claim): boolean {
    // A request that is still on its way to an idle floor is about to be its talker.
    const rival = this.#talker ?? [...this.#forwarded.values()].at(-1)?.claim;
    const simultaneous = !this.#talker || this.#clock.nowMs() <= this.#simultaneousUntilMs;
    // It may reach the home on either side of the end of that time, so it has to lose on both.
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

  /** All that are known to wait, at the home and here. An idle floor is about to take one. */
  #waitingCount(): number {
    const forwarded = this.#forwarded.size - (this.#talker ? 0 : 1);
    return Math.max(this.#ahead(), forwarded) + this.#held.claims.length;
  }

  #update(): void {
    const next = this.#held.claims[0];
    if (next && !this.#isBehindForwarded(next)) {
      this.#drop(next.member.uri);
      this.#forward(next, this.#clock.nowMs() - next.askedAtMs);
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

  #forward(claim: Claim, waitedMs?: number): void {
    const { uri } = claim.member;
    this.#forwarded.set(uri, { claim, position: this.#forwarded.get(uri)?.position ?? 0 });
    this.#output.forward(claim, waitedMs);
  }

  #drop(uri: string): void {
    this.#toldPositions.delete(uri);
    this.#held.remove(uri);
  }

  #deny(claim: Claim, cause: number): void {
    this.#output.tell(claim.member.uri, deny(claim, this.#rules, cause));
  }
}
