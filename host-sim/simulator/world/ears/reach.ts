import type { Action } from "../../scenario/scenario.js";

/** A jitter buffer waits a little longer than both hops vary by. */
const HOPS = 3;
/** Capture, a buffer's least lead and playback, for the IWF as well as for a radio. */
const BUFFERS_MS = 300;
/** A buffer has forgotten a hold-up by then. */
const MEMORY_MS = 20_000;

/** The longest that sound can now be taking from a microphone to a loudspeaker. */
export class Reach {
  #slowestMs = 0;
  #slowestAtMs = 0;
  #gatewayBunchMs = 0;

  get ms(): number {
    return HOPS * Math.max(this.#slowestMs, this.#gatewayBunchMs) + BUFFERS_MS;
  }

  heldUp(forMs: number, atMs: number): void {
    if (forMs < this.#slowestMs && atMs < this.#slowestAtMs + MEMORY_MS) return;
    this.#slowestMs = forMs;
    this.#slowestAtMs = atMs;
  }

  /** These hold sound up while it is in no packet on the air. */
  action(action: Action, atMs: number): void {
    if (action.do === "freeze") this.heldUp(action.forMs, atMs);
    if (action.do !== "gateway") return;
    this.heldUp(action.change.stallMs ?? 0, atMs);
    this.#gatewayBunchMs = action.change.bunchMs ?? this.#gatewayBunchMs;
  }
}
