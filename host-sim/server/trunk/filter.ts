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

export interface FilterOutput {
  /** `equalsAhead` is given for a request that has been queued here. */
  forward(claim: Claim, equalsAhead: number | undefined): void;
  tell(uri: string, answer: Answer): void;
  /** An answer for one of the home's own users. */
  tellHome(uri: string, answer: Answer): void;
}

/** `turn` counts requests in the order in which the filter learnt of them. */
type Waiting = Claim & { readonly turn: number };

/** A request that the home has, and has not granted. Position 0 has had no answer yet. */
interface AtHome {
  readonly claim: Waiting;
  position: number;
}

/**
 * Lets only the best of this side's competing requests cross to the home. The others wait here,
 * behind it, and cross in their turn. The home's own policy decides which is which. Only the filter
 * knows of all who wait, so it also gives the home's own queued users their places.
 */
export class Filter {
  readonly #rules: FloorRules;
  readonly #output: FilterOutput;
  readonly #clock: Clock;
  readonly #held: RequestQueue<Waiting>;
  readonly #forwarded = new Map<string, AtHome>();
  /** The home's own users. Each polls its place, and is forgotten if the polls stop. */
  readonly #natives = new Map<string, AtHome & { readonly heardAtMs: number }>();
  readonly #patienceMs: number;
  readonly #talking = new Set<string>();
  readonly #toldPositions = new Map<string, number>();
  #turns = 0;
  #talker: Claim | undefined;
  #simultaneousUntilMs = -Infinity;

  constructor(rules: FloorRules, clock: Clock, patienceMs: number, output: FilterOutput) {
    this.#patienceMs = patienceMs;
    this.#clock = clock;
    this.#rules = rules;
    this.#output = output;
    this.#held = new RequestQueue(rules);
  }

  request(asked: Claim, queueing: boolean): void {
    const { uri } = asked.member;
    const claim = this.#inTurn(asked, this.#forwarded.get(uri));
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
    } else if (this.#isFull()) {
      this.#deny(claim, this.#held.denyCause);
    } else if (this.#isBehindForwarded(claim)) {
      this.#held.add(claim);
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

  /** The home has given one of its own users this place in its queue, or none. */
  waitsAtHome(asked: Claim, position = POSITION_NOT_QUEUED): void {
    const { uri } = asked.member;
    const known = this.#natives.get(uri);
    this.#natives.delete(uri);
    this.#toldPositions.delete(uri);
    const isQueued = position !== POSITION_NOT_QUEUED;
    if (isQueued && !known && this.#held.claims.length > 0 && this.#isFull()) {
      this.#output.tellHome(uri, deny(asked, this.#rules, this.#held.denyCause));
    } else if (isQueued) {
      // One that is ahead of a forwarded request came before it, though the news came after.
      const claim = position < this.#ahead() ? { ...asked, turn: 0 } : this.#inTurn(asked, known);
      this.#natives.set(uri, { claim, position, heardAtMs: this.#clock.nowMs() });
    }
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

  /** A repeat keeps its turn. */
  #inTurn(claim: Claim, known: AtHome | undefined): Waiting {
    return { ...claim, turn: known?.claim.rank === claim.rank ? known.claim.turn : ++this.#turns };
  }

  #isBehindForwarded(claim: Waiting): boolean {
    const forwarded = [...this.#forwarded.values()];
    return forwarded.length > 0 && forwarded.every((other) => goesBefore(other.claim, claim));
  }

  /** The last place that a forwarded request has in the home's queue. */
  #ahead(): number {
    return Math.max(0, ...[...this.#forwarded.values()].map(({ position }) => position));
  }

  /** Whether as many wait as may, at the home and here. An idle floor is about to take one. */
  #isFull(): boolean {
    const atHome = this.#forwarded.size + this.#natives.size - (this.#talker ? 0 : 1);
    return Math.max(atHome, 0) + this.#held.claims.length >= this.#rules.queueLimit;
  }

  #equalsAhead({ rank, turn }: Waiting): number {
    const atHome = [...this.#forwarded.values(), ...this.#natives.values()];
    return atHome.filter(({ claim }) => claim.rank === rank && claim.turn < turn).length;
  }

  #update(): void {
    for (const [uri, { heardAtMs }] of this.#natives) {
      if (this.#clock.nowMs() - heardAtMs > this.#patienceMs) this.#natives.delete(uri);
    }
    const next = this.#held.claims[0];
    if (next && !this.#isBehindForwarded(next)) {
      this.#drop(next.member.uri);
      this.#forward(next, this.#equalsAhead(next));
    }
    // Until the home has answered, a position would be a guess.
    if ([...this.#forwarded.values()].some(({ position }) => position === 0)) return;
    const held = this.#held.claims;
    for (const [index, claim] of held.entries()) {
      const between = [...this.#natives.values()].filter(
        (native) => native.position > this.#ahead() && goesBefore(native.claim, claim),
      );
      this.#place(claim, this.#ahead() + between.length + index + 1, "tell");
    }
    for (const { claim, position } of this.#natives.values()) {
      const heldAhead = held.filter((other) => goesBefore(other, claim));
      this.#place(claim, position + heldAhead.length, "tellHome");
    }
  }

  #place(claim: Claim, position: number, way: "tell" | "tellHome"): void {
    const { uri } = claim.member;
    if (this.#toldPositions.get(uri) === position) return;
    this.#toldPositions.set(uri, position);
    this.#output[way](uri, queued(claim, this.#rules, position));
  }

  #forward(claim: Waiting, equalsAhead?: number): void {
    const { uri } = claim.member;
    this.#forwarded.set(uri, { claim, position: this.#forwarded.get(uri)?.position ?? 0 });
    this.#output.forward(claim, equalsAhead);
  }

  #drop(uri: string): void {
    this.#toldPositions.delete(uri);
    this.#held.remove(uri);
  }

  #deny(claim: Claim, cause: number): void {
    this.#output.tell(claim.member.uri, deny(claim, this.#rules, cause));
  }
}

function goesBefore(claim: Waiting, other: Waiting): boolean {
  return claim.rank === other.rank ? claim.turn < other.turn : claim.rank > other.rank;
}
