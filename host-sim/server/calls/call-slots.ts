import type { Call } from "../../../src/call/call.js";

type Slot = "group" | "other";

function slotOf(kind: Call["kind"]): Slot {
  return kind === "group" ? "group" : "other";
}

/**
 * A user's calls, the oldest first. There is at most one group call and one other, since a handset
 * leaves the one only once the other is up.
 */
export class CallSlots<Leg extends { readonly kind: Call["kind"] }> implements Iterable<Leg> {
  readonly #legs = new Map<Slot, Leg>();

  [Symbol.iterator](): Iterator<Leg> {
    return this.#legs.values();
  }

  /** The call that has to end before one of this kind is added. */
  displacedBy(kind: Call["kind"]): Leg | undefined {
    return this.#legs.get(slotOf(kind));
  }

  /** The call that goes on beside one of this kind. */
  beside(kind: Call["kind"]): Leg | undefined {
    return [...this].find((leg) => leg !== this.displacedBy(kind));
  }

  has(leg: Leg): boolean {
    return this.displacedBy(leg.kind) === leg;
  }

  add(leg: Leg): void {
    this.#legs.set(slotOf(leg.kind), leg);
  }

  /** Whether it was there. */
  delete(leg: Leg): boolean {
    return this.has(leg) && this.#legs.delete(slotOf(leg.kind));
  }
}
