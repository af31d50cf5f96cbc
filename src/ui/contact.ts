import type { Button } from "../../hal/ports/buttons.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";

export const DEBOUNCE_MS = 20;

/**
 * Cleans up a bouncing button. The first edge counts at once; then the contact is left to settle
 * and read again, so an edge inside that time is late but never lost.
 */
export class Contact {
  readonly #button: Button;
  readonly #clock: Clock;
  readonly #onChange: (down: boolean) => void;
  readonly #settled: Alarm;
  #down: boolean;
  #settling = false;

  constructor(button: Button, clock: Clock, onChange: (down: boolean) => void) {
    this.#button = button;
    this.#clock = clock;
    this.#onChange = onChange;
    // A button that is down at power-on has not been pressed.
    this.#down = this.#isDown();
    this.#settled = clock.alarm(() => {
      this.#settling = false;
      this.#look();
    });
    button.watch(() => this.#look());
  }

  #look(): void {
    if (this.#settling || this.#isDown() === this.#down) return;
    this.#down = !this.#down;
    this.#settling = true;
    this.#settled.set(this.#clock.nowMs() + DEBOUNCE_MS);
    this.#onChange(this.#down);
  }

  #isDown(): boolean {
    return this.#button.read() === this.#button.pressedLevel;
  }
}
