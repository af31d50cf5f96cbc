// What a web server remembers of the many who may ask it things. Its memory is bounded.
import { createHash } from "node:crypto";
import { Allowance } from "./calls/allowance.js";

const MAX_REMEMBERED = 10_000;

/** Forgets what was set longest ago. A key of any length takes the same room. */
export class Recent<T> {
  readonly #values = new Map<string, T>();

  get(key: string): T | undefined {
    return this.#values.get(digestOf(key));
  }

  set(key: string, value: T): void {
    const digest = digestOf(key);
    this.#values.delete(digest);
    this.#values.set(digest, value);
    const [oldest] = this.#values.keys();
    if (this.#values.size > MAX_REMEMBERED) this.#values.delete(oldest as string);
  }
}

/** An allowance for each of many. Only taking is remembered, so asking makes it forget nobody. */
export class Allowances {
  readonly #each = new Recent<Allowance>();
  readonly #make: () => Allowance;

  constructor(perSecond: number, burst: number) {
    this.#make = () => new Allowance(perSecond, burst);
  }

  has(key: string): boolean {
    return this.#each.get(key)?.has(1, performance.now()) ?? true;
  }

  take(key: string): boolean {
    const allowance = this.#each.get(key) ?? this.#make();
    this.#each.set(key, allowance);
    return allowance.take(1, performance.now());
  }
}

function digestOf(key: string): string {
  return createHash("sha256").update(key).digest("base64");
}
