/**
 * `menu` opens the menu and chooses in it; `up` and `down` move in it, or else set the volume.
 * `cycle` does the work of all three on a board with one spare button: tap to move, hold to choose.
 */
export type ButtonName = "ptt" | "menu" | "up" | "down" | "cycle";

/** A raw contact. It may bounce: the firmware cleans it up. */
export interface Button {
  /** The level that `read` gives while the button is down. */
  readonly pressedLevel: 0 | 1;
  read(): 0 | 1;
  /** Calls `onEdge` after each change of level. */
  watch(onEdge: () => void): void;
}

export type Buttons = { readonly ptt: Button } & { readonly [name in ButtonName]?: Button };
