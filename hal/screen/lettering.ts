import type { Spelling } from "../provisioning.js";
import type { Canvas, FontSize } from "./canvas.js";

/** More than fit across any of the screens. */
const MAX_LETTERS = 64;
const CUT = "..";

export interface Fitted {
  readonly text: string;
  readonly size: FontSize;
  readonly width: number;
}

/** Writes any text in the fonts' ASCII. A letter with no known spelling becomes "?". */
export function spell(text: string, spelling: Spelling | undefined): string {
  let ascii = "";
  for (const letter of text) {
    if (letter >= " " && letter <= "~") ascii += letter;
    else ascii += (spelling && lookUp(letter, spelling)) ?? "?";
  }
  return ascii;
}

/** By halves, since each step reads flash. */
function lookUp(letter: string, { letters, ascii }: Spelling): string | undefined {
  const wanted = letter.codePointAt(0) as number;
  for (let low = 0, high = letters.length; low < high; ) {
    const middle = (low + high) >> 1;
    const found = letters.at(middle)?.codePointAt(0) as number;
    if (found === wanted) return ascii.at(middle);
    if (found < wanted) low = middle + 1;
    else high = middle;
  }
  return undefined;
}

/**
 * Takes the first font in which `text` fits. Failing that it cuts the middle out, because names
 * that start alike, such as "engine-company-12" and "engine-company-14", differ at the end.
 */
export function fitText(
  canvas: Canvas,
  text: string,
  fonts: readonly FontSize[],
  room: number,
): Fitted {
  let size: FontSize = 16;
  for (size of fonts) {
    const width = canvas.widthOf(text, size);
    if (width <= room) return { text, size, width };
  }
  let fits = 0;
  let fails = Math.min(text.length, MAX_LETTERS);
  while (fails - fits > 1) {
    const kept = (fits + fails) >> 1;
    if (canvas.widthOf(shortened(text, kept), size) <= room) fits = kept;
    else fails = kept;
  }
  const cut = shortened(text, fits);
  return { text: cut, size, width: canvas.widthOf(cut, size) };
}

function shortened(text: string, kept: number): string {
  const tail = Math.floor(kept / 3);
  return text.slice(0, kept - tail) + CUT + text.slice(text.length - tail);
}
