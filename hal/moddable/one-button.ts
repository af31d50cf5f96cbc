import type { Button, Buttons } from "../ports/buttons.js";
import type { Alarm, Clock } from "../ports/clock.js";
import type { Display, Screen } from "../ports/display.js";
import { RelayButton } from "./relay-button.js";

/** No word fits in a press this short, and two of them must come this close together. */
export const TAP_MS = 250;
/** The contact counts as pressed or released once it has been still for this long. */
const SETTLE_MS = 25;

/**
 * Makes PTT and `cycle` of a board's only button. It is PTT from the first edge of every press,
 * so talking is never delayed. Two quick taps open the menu, and while the menu is on the screen
 * the button is `cycle`. It wraps the display to see when that is.
 */
export class OneButton implements Display {
  readonly buttons = { ptt: new RelayButton(), cycle: new RelayButton() } satisfies Buttons;
  readonly #contact: Button;
  readonly #display: Display;
  readonly #clock: Clock;
  readonly #settled: Alarm;
  readonly #tapped: Alarm;
  #inMenu = false;
  /** A press keeps the meaning it began with, even if the menu opens or closes under it. */
  #held: RelayButton | undefined;
  #edgeAtMs = 0;
  #pressedAtMs = Number.NEGATIVE_INFINITY;
  #tapEndedAtMs = Number.NEGATIVE_INFINITY;

  constructor(contact: Button, display: Display, clock: Clock) {
    this.#contact = contact;
    this.#display = display;
    this.#clock = clock;
    this.#settled = clock.alarm(() => this.#settle());
    this.#tapped = clock.alarm(() => this.buttons.cycle.set(false));
    if (this.#isDown()) this.#held = this.buttons.ptt;
    this.#held?.set(true);
    contact.watch(() => this.#edge());
  }

  show(screen: Screen): void {
    this.#inMenu = screen.menu !== undefined;
    this.#display.show(screen);
  }

  #edge(): void {
    this.#edgeAtMs = this.#clock.nowMs();
    if (this.#held === undefined) {
      this.#held = this.#inMenu ? this.buttons.cycle : this.buttons.ptt;
      this.#pressedAtMs = this.#edgeAtMs;
    }
    this.#held.set(this.#isDown());
    this.#settled.set(this.#edgeAtMs + SETTLE_MS);
  }

  #settle(): void {
    if (this.#isDown()) return;
    const lastedMs = this.#edgeAtMs - this.#pressedAtMs;
    const isTap = this.#held === this.buttons.ptt && lastedMs <= TAP_MS;
    const isSecond = isTap && this.#pressedAtMs - this.#tapEndedAtMs <= TAP_MS;
    this.#held = undefined;
    this.#tapEndedAtMs = isTap && !isSecond ? this.#edgeAtMs : Number.NEGATIVE_INFINITY;
    if (!isSecond) return;
    this.buttons.cycle.set(true);
    this.#tapped.set(this.#clock.nowMs() + SETTLE_MS);
  }

  #isDown(): boolean {
    return this.#contact.read() === this.#contact.pressedLevel;
  }
}
