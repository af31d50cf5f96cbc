import type { Button, Buttons } from "../ports/buttons.js";
import type { Clock } from "../ports/clock.js";
import type { Display, Screen } from "../ports/display.js";

/** For board folders of the first release. A new one gives its PTT the kind `only`. */
export class OneButton implements Display {
  readonly buttons: Buttons;
  readonly #display: Display;

  constructor(contact: Button, display: Display, _clock?: Clock) {
    this.#display = display;
    this.buttons = {
      ptt: {
        kind: "only",
        pressedLevel: contact.pressedLevel,
        read: () => contact.read(),
        watch: (onEdge) => contact.watch(onEdge),
      },
    };
  }

  show(screen: Screen): void {
    this.#display.show(screen);
  }
}
