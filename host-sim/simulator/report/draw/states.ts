import type { Shows } from "../../../../hal/ports/display.js";
import { LOOKS } from "../../../../src/ui/look.js";
import { html, type Markup } from "./markup.js";

/** A bar too short for its word still shows this, so that colour is never the only sign. */
const SYMBOLS: Readonly<Record<Shows, string>> = {
  idle: "",
  requesting: "?",
  queued: "≡",
  talking: "●",
  "talking-overridden": "◐",
  listening: "♪",
  overridden: "!",
  denied: "×",
  "timed-out": "■",
  "no-service": "∅",
};

export const STATES = Object.keys(SYMBOLS) as Shows[];

/** The word is the one that a scenario's `shows` takes. */
export function stateLabel(shows: Shows): Markup {
  return html`<i aria-hidden="true">${SYMBOLS[shows]}</i><span>${shows}</span>`;
}

export function cssColour(rgb: number): string {
  return `#${rgb.toString(16).padStart(6, "0")}`;
}

/** A bar has the colours that the handset's screen has in that state. */
export function stateStyles(): string {
  return STATES.map((shows) => {
    const { colour, ink } = LOOKS[shows];
    return `.bar.${shows}{--colour:${cssColour(colour)};--ink:${cssColour(ink)}}`;
  }).join("\n");
}
