/** Holds what the parts of a run bring out of turn, and hands it on in order of time. */
export class InOrder<Item extends { readonly atMs: number }> {
  readonly #onItem: (item: Item) => void;
  #held: Item[] = [];

  constructor(onItem: (item: Item) => void) {
    this.#onItem = onItem;
  }

  add(item: Item): void {
    this.#held.push(item);
  }

  /** For when every part has reached the same time. Items of one instant keep their order. */
  flush(): void {
    const held = this.#held.sort(byTime);
    this.#held = [];
    for (const item of held) this.#onItem(item);
  }
}

export function byTime(a: { readonly atMs: number }, b: { readonly atMs: number }): number {
  return a.atMs - b.atMs;
}
