import type { Clock } from "../../../hal/ports/clock.js";
import type { User } from "../../fleet/fleet.js";
import { Allowance } from "./allowance.js";

export const GUESSES_AT_ONCE = 10;
const GUESSES_PER_SECOND = 0.2;
const MAX_ADDRESSES_PER_USER = 32;

/** Limits wrong passwords for each user and address, so a guesser locks out nobody elsewhere. */
export class Guesses {
  readonly #clock: Clock;
  readonly #byUser = new Map<User, Map<string, Allowance>>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  exhausted(user: User, address: string): boolean {
    return this.#byUser.get(user)?.get(address)?.has(1, this.#clock.nowMs()) === false;
  }

  wrong(user: User, address: string): void {
    const byAddress = this.#byUser.get(user) ?? new Map<string, Allowance>();
    this.#byUser.set(user, byAddress);
    const allowance = byAddress.get(address) ?? new Allowance(GUESSES_PER_SECOND, GUESSES_AT_ONCE);
    allowance.take(1, this.#clock.nowMs());
    // A map keeps its order of insertion, so the first is the address that has been quiet longest.
    byAddress.delete(address);
    byAddress.set(address, allowance);
    const [quietest] = byAddress.keys();
    if (byAddress.size > MAX_ADDRESSES_PER_USER) byAddress.delete(quietest as string);
  }
}
