import type { Scheduler } from "./scheduler.js";

/** ESP-IDF keeps the radio on for this long after each packet, sent or received. */
const ACTIVE_MS = 50;
/** What Linux's access points hold for one station. Beyond it the oldest is lost. */
const MAX_HELD = 64;

/** A radio in modem sleep, and the packets that its access point holds for it. */
export class SleepingRadio {
  readonly #scheduler: Scheduler;
  #held: (() => void)[] = [];
  #onUntilMs = 0;

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
  }

  /** Delivers at once if the radio is on, and otherwise at the next beacon. */
  offer(deliver: () => void, beaconMs: number): void {
    const nowMs = this.#scheduler.nowMs();
    if (this.#held.push(deliver) > MAX_HELD) this.#held.shift();
    if (nowMs < this.#onUntilMs) this.#collect();
    else if (this.#held.length === 1) {
      const held = this.#held;
      const beaconAtMs = Math.ceil(nowMs / beaconMs) * beaconMs;
      this.#scheduler.at(beaconAtMs, () => held === this.#held && this.#collect());
    }
  }

  /** It has something to send, or has left modem sleep. What is held follows within the instant. */
  switchOn(): void {
    const nowMs = this.#scheduler.nowMs();
    this.#onUntilMs = nowMs + ACTIVE_MS;
    if (this.#held.length > 0) this.#scheduler.at(nowMs, () => this.#collect());
  }

  #collect(): void {
    const held = this.#held;
    this.#held = [];
    this.#onUntilMs = this.#scheduler.nowMs() + ACTIVE_MS;
    for (const deliver of held) deliver();
  }
}
