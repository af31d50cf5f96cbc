import type { ButtonName } from "../../hal/ports/buttons.js";

/** The touch keys from left to right. Any other touch among them, or a delay, starts it again. */
const UNLOCK: readonly ButtonName[] = Object.freeze(["down", "menu", "up"]);
const MAX_STEP_MS = 1000;

/** Keeps a touch screen from talking in a pocket. */
export class PocketLock {
  isOn = false;
  #matched = 0;
  #lastAtMs = 0;

  /** Takes a press that is made while it is on. Returns whether that press is the one that opens it. */
  opens(name: ButtonName, nowMs: number): boolean {
    const follows = nowMs - this.#lastAtMs <= MAX_STEP_MS && name === UNLOCK[this.#matched];
    this.#lastAtMs = nowMs;
    if (follows) this.#matched++;
    else this.#matched = name === UNLOCK[0] ? 1 : 0;
    return this.#matched === UNLOCK.length;
  }
}
