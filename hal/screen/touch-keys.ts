import { RelayButton } from "../moddable/relay-button.js";
import type { Buttons } from "../ports/buttons.js";
import { KEYS, keysTop, type Layout } from "./layout.js";

/** The keys at the foot of a touch screen. All the rest of it is PTT. */
export class TouchKeys {
  readonly buttons = {
    ptt: new RelayButton(false, "touch"),
    down: new RelayButton(),
    menu: new RelayButton(),
    up: new RelayButton(),
  } satisfies Buttons;
  readonly #top: number;
  readonly #width: number;
  #held: RelayButton | undefined;

  constructor(layout: Layout, width: number) {
    this.#top = keysTop(layout);
    this.#width = width;
  }

  /** A finger keeps the button that it landed on, so a thumb that slides goes on talking. */
  touch(x: number, y: number): void {
    if (this.#held) return;
    const key = KEYS[Math.floor((x * KEYS.length) / this.#width)] ?? "up";
    this.#held = this.buttons[y < this.#top ? "ptt" : key];
    this.#held.set(true);
  }

  lift(): void {
    const held = this.#held;
    this.#held = undefined;
    held?.set(false);
  }
}
