import type { Shows } from "../../hal/ports/display.js";

/** How one state looks on a screen. Each has a word of its own, so colour is never the only sign. */
export interface Look {
  readonly headline: string;
  readonly colour: number;
  readonly ink: number;
}

const WHITE = 0xffffff;
const BLACK = 0x000000;

export const LOOKS: Readonly<Record<Shows, Look>> = Object.freeze({
  "no-service": look("NO SERVICE", 0x5c5c5c, WHITE),
  idle: look("READY", 0x1c2733, WHITE),
  listening: look("LISTEN", 0x0b5cc4, WHITE),
  requesting: look("WAIT", 0xf3e3a3, BLACK),
  queued: look("QUEUED", 0xffc21a, BLACK),
  talking: look("TALK", 0x0a7d33, WHITE),
  "talking-overridden": look("TALK UNDER", 0xf57c1f, BLACK),
  denied: look("DENIED", 0xc21f1f, WHITE),
  overridden: look("OVERRIDDEN", 0x8626b8, WHITE),
  "timed-out": look("TIME OUT", 0x8a3b12, WHITE),
});

/** A half-duplex board cannot sound a tone while the user talks, so the warning must be seen. */
export const TIME_WARNING: Look = look("FINISH", 0xb6e021, BLACK);

function look(headline: string, colour: number, ink: number): Look {
  return Object.freeze({ headline, colour, ink });
}
