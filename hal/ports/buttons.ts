/**
 * `menu` opens the menu and chooses in it; `up` and `down` move in it, or else set the volume.
 * `cycle` does the work of all three on a board with one spare button: tap to move, hold to choose.
 * Gestures are made on `menu`, or without one on `cycle`.
 */
export const KEY_NAMES = Object.freeze(["menu", "up", "down", "cycle"] as const);
export const BUTTON_NAMES = Object.freeze(["ptt", ...KEY_NAMES] as const);

export type KeyName = (typeof KEY_NAMES)[number];
export type ButtonName = (typeof BUTTON_NAMES)[number];

/**
 * A PTT that is not a switch of its own. `only` is the one button of a board with a screen, and is
 * `cycle` too. `touch` is part of a touch screen, which gets a lock.
 */
export type PttKind = "only" | "touch";

/** A raw contact. It may bounce: the firmware cleans it up. */
export interface Button {
  readonly kind?: PttKind;
  /** The level that `read` gives while the button is down. */
  readonly pressedLevel: 0 | 1;
  read(): 0 | 1;
  /** Calls `onEdge` after each change of level. */
  watch(onEdge: () => void): void;
}

export type Buttons = { readonly ptt: Button } & { readonly [name in ButtonName]?: Button };
