import type { Screen } from "../../../../hal/ports/display.js";
import type { CallType, UrgentType } from "../../../../src/floor/rank.js";
import { setPressed } from "../dom.js";
import { holdable } from "../key.js";

/** Long enough that a brush of the thumb declares nothing. The style sheet fills the button in as long. */
const HOLD_MS = 1000;

const WORDS: Record<UrgentType, { readonly name: string; readonly badge: string }> = {
  emergency: { name: "emergency", badge: "EMERGENCY" },
  "imminent-peril": { name: "peril", badge: "PERIL" },
};

/** A button that is held to declare an urgent call type, and held again to end it. */
export class UrgentButton {
  readonly #button: HTMLElement;
  readonly #type: UrgentType;
  #isDeclared = false;

  constructor(button: HTMLElement, onChoice: (callType: CallType) => void) {
    let timer: number | undefined;
    this.#button = button;
    this.#type = button.dataset.type as UrgentType;
    holdable(button, new AbortController().signal, (down) => {
      clearTimeout(timer);
      button.classList.toggle("held", down);
      if (!down) return;
      timer = setTimeout(() => {
        button.classList.remove("held");
        navigator.vibrate?.(200);
        onChoice(this.#isDeclared ? "normal" : this.#type);
      }, HOLD_MS);
    });
  }

  show({ badges }: Screen, allowed: readonly UrgentType[]): void {
    const { name, badge } = WORDS[this.#type];
    this.#isDeclared = badges.includes(badge);
    this.#button.hidden = !allowed.includes(this.#type);
    this.#button.textContent = this.#isDeclared ? `Hold to end ${name}` : `Hold for ${name}`;
    setPressed(this.#button, this.#isDeclared);
  }
}
