import type { FloorMessage } from "../../wire/floor-message.js";
import { type Request, warningAtMs } from "../machine.js";

/** The talker's own timers for one grant: the warning, the limit, and the loss of the arbiter. */
export class Transmission {
  readonly #grantedAtMs: number;
  readonly #lapseMs: number;
  #endsAtMs = Infinity;
  #lapsesAtMs = Infinity;
  #talking: (Request & { state: "talking" }) | undefined;

  /** @param lapseMs How long a grant lasts unless it is repeated; 0 is for ever. */
  constructor(nowMs: number, lapseMs: number) {
    this.#grantedAtMs = nowMs;
    this.#lapseMs = lapseMs;
  }

  /** Takes each Floor Granted, whose Duration is the time left, rounded up to seconds. */
  granted({ durationS }: FloorMessage, nowMs: number): void {
    if (this.#lapseMs > 0) this.#lapsesAtMs = nowMs + this.#lapseMs;
    if (!durationS) return;
    const endsAtMs = nowMs + 1000 * durationS;
    // Within the rounding the earliest end is the truest. Beyond it, the newest message is.
    if (endsAtMs < this.#endsAtMs || endsAtMs > this.#endsAtMs + 1000) this.#endsAtMs = endsAtMs;
  }

  statusAt(nowMs: number): Request {
    if (nowMs >= this.#endsAtMs) return { state: "timed-out" };
    if (nowMs >= this.#lapsesAtMs) return { state: "no-answer" };
    const endsAtMs = this.#endsAtMs;
    const warned = nowMs >= this.#warningAtMs();
    if (this.#talking?.endsAtMs !== endsAtMs || this.#talking.warned !== warned) {
      this.#talking = { state: "talking", endsAtMs, warned };
    }
    return this.#talking;
  }

  nextChangeMs(nowMs: number): number {
    const warningMs = this.#warningAtMs();
    return Math.min(warningMs > nowMs ? warningMs : this.#endsAtMs, this.#lapsesAtMs);
  }

  #warningAtMs(): number {
    return warningAtMs(this.#grantedAtMs, this.#endsAtMs - this.#grantedAtMs);
  }
}
