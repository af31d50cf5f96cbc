import type { Shows } from "../../hal/ports/display.js";
import { MAX_DURATION_MS } from "../files/limits.js";
import type { Action, Step } from "../simulator/scenario/scenario.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";

/** With the longest names, a file of this many steps can still be read. */
const MAX_STEPS = 10_000;
const MAX_EXPECTED_STATES = 20_000;
/** A replay ends this long after the last thing that happened. */
const TAIL_MS = 1000;

/** Writes down what is done as a scenario's steps, with what was shown as its expectations. */
export class Recording implements WorldObserver {
  readonly #steps: Step[] = [];
  /** What has changed since the last expectation. */
  #changes = new Map<string, Shows>();
  #expectedStates = 0;
  #lastEventMs = 0;
  #endsAtMs: number | undefined;
  readonly #expects: boolean;

  /** @param expects Whether a replay can be held to the same states. */
  constructor(expects: boolean) {
    this.#expects = expects;
  }

  /** When it became full, if it has. */
  get endsAtMs(): number | undefined {
    return this.#endsAtMs;
  }

  action(action: Action, atMs: number): void {
    if (!this.#hasRoom(atMs)) return;
    this.#steps.push(...this.#expectation(atMs), { atMs, line: 0, action });
    this.#expectedStates += this.#changes.size;
    this.#changes = new Map();
  }

  shows(user: string, shows: Shows, atMs: number): void {
    if (this.#hasRoom(atMs) && this.#expects) this.#changes.set(user, shows);
  }

  upTo(nowMs: number): { steps: Step[]; durationMs: number } {
    if (this.#endsAtMs !== undefined) return { steps: this.#steps, durationMs: this.#endsAtMs };
    const durationMs = Math.max(1, Math.min(nowMs, this.#lastEventMs + TAIL_MS));
    return { steps: [...this.#steps, ...this.#expectation(durationMs)], durationMs };
  }

  #expectation(atMs: number): Step[] {
    if (this.#changes.size === 0) return [];
    return [{ atMs, line: 0, action: { do: "expect", expect: { shows: this.#changes } } }];
  }

  #hasRoom(atMs: number): boolean {
    const full =
      this.#steps.length >= MAX_STEPS ||
      this.#expectedStates >= MAX_EXPECTED_STATES ||
      atMs + TAIL_MS > MAX_DURATION_MS;
    if (full) this.#endsAtMs ??= this.#lastEventMs;
    else this.#lastEventMs = atMs;
    return !full;
  }
}
