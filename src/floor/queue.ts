import { DENY_CAUSE } from "../wire/floor-message.js";
import type { Claim, FloorRules } from "./rank.js";

/** Requests that wait for a free floor: by rank, then by arrival, and one for each member. */
export class RequestQueue<T extends Claim = Claim> {
  readonly #rules: Pick<FloorRules, "queueLimit">;
  readonly #claims: T[] = [];

  /** @param limit Given as rules, it is read at each request, and so may change. */
  constructor(limit: number | FloorRules) {
    this.#rules = typeof limit === "number" ? { queueLimit: limit } : limit;
  }

  /** Head first. */
  get claims(): readonly T[] {
    return this.#claims;
  }

  /** The Floor Deny cause for a request that `add` refused. */
  get denyCause(): number {
    return this.#rules.queueLimit === 0 ? DENY_CAUSE.anotherHasPermission : DENY_CAUSE.queueFull;
  }

  /**
   * False if there is no room. A repeat of a queued request keeps its place.
   * @param cameAfter For a request that has waited elsewhere: which of its equals it goes before.
   */
  add(claim: T, cameAfter?: (queued: T) => boolean): boolean {
    const index = this.positionOf(claim.member.uri) - 1;
    if (this.#claims[index]?.rank === claim.rank) {
      this.#claims[index] = claim;
      return true;
    }
    this.remove(claim.member.uri);
    if (this.#claims.length >= this.#rules.queueLimit) return false;
    const behind = this.#claims.findIndex(
      (queued) => queued.rank < claim.rank || (queued.rank === claim.rank && cameAfter?.(queued)),
    );
    this.#claims.splice(behind < 0 ? this.#claims.length : behind, 0, claim);
    return true;
  }

  /** 1 is the head; 0 is not queued. */
  positionOf(uri: string): number {
    return this.#claims.findIndex((claim) => claim.member.uri === uri) + 1;
  }

  find(uri: string): T | undefined {
    return this.#claims[this.positionOf(uri) - 1];
  }

  /** False if that member was not queued. */
  remove(uri: string): boolean {
    const position = this.positionOf(uri);
    if (position > 0) this.#claims.splice(position - 1, 1);
    return position > 0;
  }

  takeHead(): T | undefined {
    return this.#claims.shift();
  }

  clear(): void {
    this.#claims.length = 0;
  }
}
