import type { Shows } from "../../hal/ports/display.js";
import type { Light } from "../../hal/ports/indicator.js";

/** How one state looks. Each has a word of its own, so colour is never the only sign. */
export interface Look {
  readonly headline: string;
  readonly colour: number;
  readonly ink: number;
  readonly light: Light;
}

const WHITE = 0xffffff;
const BLACK = 0x000000;
const RED = 0xff0000;
const AMBER = 0xffa000;
const STEADY = 0;
const FAST = 120;
const SLOW = 500;

export const LOOKS: Readonly<Record<Shows, Look>> = Object.freeze({
  "no-service": look("NO SERVICE", 0x5c5c5c, WHITE, RED, 1500),
  idle: look("READY", 0x1c2733, WHITE, BLACK, STEADY),
  listening: look("LISTEN", 0x0b5cc4, WHITE, 0x0040ff, STEADY),
  requesting: look("WAIT", 0xf3e3a3, BLACK, AMBER, FAST),
  queued: look("QUEUED", 0xffc21a, BLACK, AMBER, SLOW),
  talking: look("TALK", 0x0a7d33, WHITE, 0x00ff00, STEADY),
  "talking-overridden": look("TALK UNDER", 0xf57c1f, BLACK, 0xff5000, 250),
  denied: look("DENIED", 0xc21f1f, WHITE, RED, FAST),
  overridden: look("OVERRIDDEN", 0x8626b8, WHITE, 0xc000ff, FAST),
  "timed-out": look("TIME OUT", 0x8a3b12, WHITE, RED, FAST),
});

/** A half-duplex board cannot sound a tone while the user talks, so the warning must be seen. */
export const TIME_WARNING: Look = look("FINISH", 0xb6e021, BLACK, 0x00ff00, FAST);

function look(headline: string, colour: number, ink: number, lit: number, blinkMs: number): Look {
  return Object.freeze({ headline, colour, ink, light: Object.freeze({ colour: lit, blinkMs }) });
}
