import { SeededRandom } from "../../world/seeded-random.js";

export class Dice extends SeededRandom {
  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  /** List an item twice to make it twice as likely. */
  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  /** From `least` to `most` of the items, in a random order. */
  some<T>(items: readonly T[], least: number, most = items.length): T[] {
    const left = [...items];
    const count = Math.min(this.between(least, most), left.length);
    return Array.from({ length: count }, () => left.splice(this.below(left.length), 1)[0] as T);
  }

  /** For spreading into a map whose keys have defaults. */
  maybe<T extends object>(probability: number, options: T): Partial<T> {
    return this.chance(probability) ? options : {};
  }
}
