import type { Button, PttKind } from "../../../hal/ports/buttons.js";
import type { Script } from "./script.js";

/** A contact with no bounce of its own: press and release it quickly to make some. */
export class VirtualButton implements Button {
  readonly pressedLevel: 0 | 1;
  readonly kind: PttKind | undefined;
  readonly #watchers: (() => void)[] = [];
  readonly #script: Script | undefined;
  #down = false;

  constructor(pressedLevel: 0 | 1 = 0, kind?: PttKind, script?: Script) {
    this.#script = script;
    this.kind = kind;
    this.pressedLevel = pressedLevel;
  }

  get isDown(): boolean {
    return this.#down;
  }

  read(): 0 | 1 {
    return this.#down === (this.pressedLevel === 1) ? 1 : 0;
  }

  watch(onEdge: () => void): void {
    const script = this.#script;
    this.#watchers.push(script ? () => script.run(onEdge) : onEdge);
  }

  press(): void {
    this.#set(true);
  }

  release(): void {
    this.#set(false);
  }

  unwatchAll(): void {
    this.#watchers.length = 0;
  }

  #set(down: boolean): void {
    if (down === this.#down) return;
    this.#down = down;
    for (const onEdge of this.#watchers) onEdge();
  }
}
