// Calls in those who may hear overridden audio, for as long as an override lasts. Each has a leg
// of its own, so nothing that either party is sent depends on them.
import type { Alarm } from "../../../hal/ports/clock.js";
import type { User } from "../../fleet/fleet.js";
import type { Conference } from "../conference.js";
import type { Exchange } from "./exchange.js";
import type { Subscriber } from "./subscriber.js";

/** A listener who is busy or out of reach is tried again this often. */
const RETRY_MS = 500;

export class DiscreetListeners {
  readonly #exchange: Exchange;
  readonly #conference: Conference;
  readonly #caller: User;
  readonly #callee: User;
  readonly #alarm: Alarm;
  /** How to let go of each listener who is being called, or has been. */
  readonly #called = new Map<User, () => void>();

  constructor(exchange: Exchange, conference: Conference, caller: User, callee: User) {
    this.#exchange = exchange;
    this.#conference = conference;
    this.#caller = caller;
    this.#callee = callee;
    this.#alarm = exchange.clock.alarm(() => this.callIn());
  }

  callIn(): void {
    // The fleet may have changed since the call began, and while a listener was being rung.
    const { listeners } = this.#exchange.fleet.privateCalls.overriddenAudioTo;
    for (const [user, dismiss] of this.#called) {
      if (!listeners.includes(user) && this.#called.delete(user)) dismiss();
    }
    for (const user of listeners) {
      if (user === this.#caller || user === this.#callee) continue;
      const subscriber = this.#exchange.subscribers.get(user);
      if (subscriber && isFree(subscriber) && !this.#called.has(user)) this.#call(subscriber);
    }
    this.#alarm.set(this.#exchange.clock.nowMs() + RETRY_MS);
  }

  dismiss(): void {
    this.#alarm.set(Infinity);
    const dismissals = [...this.#called.values()];
    this.#called.clear();
    for (const dismiss of dismissals) dismiss();
  }

  #call(subscriber: Subscriber): void {
    const { negotiator } = this.#exchange;
    const purpose = {
      kind: "monitor" as const,
      with: this.#caller,
      fullDuplex: false,
      conference: () => this.#conference,
    };
    const hangUp = negotiator.invite(subscriber, purpose, (outcome) => {
      // One who answers and then hangs up stays in the map, and so is left alone.
      if (outcome.is !== "joined") this.#called.delete(subscriber.user);
    });
    this.#called.set(subscriber.user, hangUp);
  }
}

function isFree({ binding, privateCall, legs }: Subscriber): boolean {
  return binding !== undefined && !privateCall && !legs.displacedBy("monitor");
}
