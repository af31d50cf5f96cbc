import type { Network } from "../scenario/scenario.js";
import type { SeededRandom } from "./seeded-random.js";

/** One direction of one node's radio: what becomes of each packet that crosses it. */
export class Hop {
  readonly #random: SeededRandom;
  #inBurst = false;

  constructor(random: SeededRandom) {
    this.#random = random;
  }

  /** How many times the next packet arrives: 0, 1 or 2. */
  copies(network: Network): number {
    this.#inBurst = this.#random.chance(this.#lossChance(network));
    if (this.#inBurst) return 0;
    return this.#random.chance(network.duplicate) ? 2 : 1;
  }

  arrivalMs({ delayMs, jitterMs, bunchMs }: Network, sentMs: number): number {
    const lateMs = jitterMs > 0 ? this.#random.fraction() * jitterMs : 0;
    const atMs = sentMs + Math.round(delayMs + lateMs);
    return bunchMs > 0 ? Math.ceil(atMs / bunchMs) * bunchMs : atMs;
  }

  /** Gilbert's two states, with the chances that give both the mean loss and the mean burst. */
  #lossChance({ loss, burst }: Network): number {
    if (burst <= 1 || loss <= 0 || loss >= 1) return loss;
    // Heavy loss cannot come in short bursts, so there the bursts give way.
    const endChance = Math.min(1 / burst, (1 - loss) / loss);
    return this.#inBurst ? 1 - endChance : (endChance * loss) / (1 - loss);
  }
}
