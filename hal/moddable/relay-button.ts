import type { Button, PttKind } from "../ports/buttons.js";

/** A button whose level a driver's callback, or other code, passes on. */
export class RelayButton implements Button {
  readonly pressedLevel = 1;
  readonly kind: PttKind | undefined;
  readonly #watchers: (() => void)[] = [];
  #down: boolean;

  constructor(down = false, kind?: PttKind) {
    this.kind = kind;
    this.#down = down;
  }

  read(): 0 | 1 {
    return this.#down ? 1 : 0;
  }

  watch(onEdge: () => void): void {
    this.#watchers.push(onEdge);
  }

  set(down: boolean): void {
    if (down === this.#down) return;
    this.#down = down;
    for (const onEdge of this.#watchers) onEdge();
  }
}
