import type { PowerState } from "../../../hal/ports/power.js";
import type { WorldObserver } from "./world-observer.js";

/** Adds up how long each handset dozes. */
export class AwakeShare implements WorldObserver {
  readonly #dozedMs = new Map<string, number>();
  readonly #dozingSinceMs = new Map<string, number>();

  power(user: string, state: PowerState, atMs: number): void {
    this.#dozedMs.set(user, this.#dozedBy(user, atMs));
    if (state === "dozing") this.#dozingSinceMs.set(user, atMs);
    else this.#dozingSinceMs.delete(user);
  }

  /** From 0 to 1, to four places. */
  of(user: string, durationMs: number): number {
    const dozed = durationMs > 0 ? this.#dozedBy(user, durationMs) / durationMs : 0;
    return Number((1 - dozed).toFixed(4));
  }

  #dozedBy(user: string, atMs: number): number {
    return (this.#dozedMs.get(user) ?? 0) + atMs - (this.#dozingSinceMs.get(user) ?? atMs);
  }
}
