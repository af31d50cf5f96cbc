import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { decodeUsrp } from "../../server/iwf/usrp.js";
import type { GatewayChange } from "../scenario/scenario.js";

/** What real gateways do to the packets that they send to the IWF. */
export class GatewayHabits {
  readonly #clock: Clock;
  readonly #transmit: (bytes: Uint8Array) => void;
  readonly #alarm: Alarm;
  readonly #held: Uint8Array[] = [];
  #bunchMs = 0;
  #losesEnd = false;
  #stalledUntilMs = 0;

  constructor(clock: Clock, transmit: (bytes: Uint8Array) => void) {
    this.#clock = clock;
    this.#transmit = transmit;
    this.#alarm = clock.alarm(() => this.#flush());
  }

  change({ bunchMs, losesEnd, stallMs }: GatewayChange): void {
    this.#bunchMs = bunchMs ?? this.#bunchMs;
    this.#losesEnd = losesEnd ?? this.#losesEnd;
    this.#stalledUntilMs = Math.max(this.#stalledUntilMs, this.#clock.nowMs() + (stallMs ?? 0));
  }

  send(bytes: Uint8Array): void {
    if (this.#losesEnd && decodeUsrp(bytes)?.type === "unkey") return;
    if (this.#held.push(bytes) > 1) return;
    if (this.#bunchMs > 0) this.#alarm.set(this.#clock.nowMs() + this.#bunchMs);
    else this.#flush();
  }

  #flush(): void {
    if (this.#clock.nowMs() < this.#stalledUntilMs) this.#alarm.set(this.#stalledUntilMs);
    else for (const bytes of this.#held.splice(0)) this.#transmit(bytes);
  }
}
