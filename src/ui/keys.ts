import type { Buttons } from "../../hal/ports/buttons.js";
import type { Clock } from "../../hal/ports/clock.js";
import { Contact } from "./contact.js";

/** `next` is a tap of the cycle button; holding that button is `menu`. */
export type Key = "menu" | "up" | "down" | "next";

const HOLD_MS = 600;

/** Turns whichever buttons a board has besides PTT into keys. */
export function watchKeys(buttons: Buttons, clock: Clock, onKey: (key: Key) => void): void {
  for (const key of ["menu", "up", "down"] as const) {
    const button = buttons[key];
    if (button) new Contact(button, clock, (down) => down && onKey(key));
  }
  if (buttons.cycle === undefined) return;
  let undecided = false;
  const held = clock.alarm(() => {
    undecided = false;
    onKey("menu");
  });
  new Contact(buttons.cycle, clock, (down) => {
    held.set(down ? clock.nowMs() + HOLD_MS : Infinity);
    if (!down && undecided) onKey("next");
    undecided = down;
  });
}
