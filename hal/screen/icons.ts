import { LOW_BATTERY_PERCENT } from "../ports/battery.js";
import type { Screen } from "../ports/display.js";
import type { Canvas } from "./canvas.js";

const WHITE = 0xffffff;
const GREY = 0x6b7480;
const RED = 0xff4a3d;
const AMBER = 0xffc21a;
const HEIGHT = 10;
const GAP = 3;

// An icon is its width, then x, y, width and height of each rectangle, in dots.
const ONE_BAR = Object.freeze([10, 0, 7, 2, 3, 4, 9, 2, 1, 8, 9, 2, 1]);
const TWO_BARS = Object.freeze([10, 0, 7, 2, 3, 4, 4, 2, 6, 8, 9, 2, 1]);
const THREE_BARS = Object.freeze([10, 0, 7, 2, 3, 4, 4, 2, 6, 8, 0, 2, 10]);
const NO_BARS = Object.freeze([10, 4, 0, 2, 6, 4, 8, 2, 2]);
const TWO_RADIOS = Object.freeze([11, 0, 4, 4, 6, 0, 0, 1, 4, 7, 4, 4, 6, 10, 0, 1, 4]);
const LOCK = Object.freeze([8, 0, 4, 8, 6, 1, 1, 1, 3, 6, 1, 1, 3, 2, 0, 4, 1]);
const CELL = Object.freeze([14, 0, 1, 13, 8, 13, 3, 1, 4]);

/** Draws the battery, the link and the lock leftwards from `right`. Returns where they end. */
export function drawIcons(
  canvas: Canvas,
  { link, bars, encrypted, batteryPercent }: Screen,
  right: number,
  middleY: number,
  dot: number,
): number {
  const top = middleY - (HEIGHT * dot) / 2;
  let left = right + GAP * dot;
  const draw = (icon: readonly number[], colour: number): void => {
    const dots = (index: number): number => (icon[index] ?? 0) * dot;
    left -= dots(0) + GAP * dot;
    for (let at = 1; at < icon.length; at += 4) {
      canvas.fill(colour, left + dots(at), top + dots(at + 1), dots(at + 2), dots(at + 3));
    }
  };
  if (batteryPercent !== undefined) {
    const low = batteryPercent <= LOW_BATTERY_PERCENT;
    const charge = Math.ceil((11 * dot * batteryPercent) / 100);
    draw(CELL, GREY);
    canvas.fill(low ? RED : WHITE, left + dot, top + 2 * dot, charge, 6 * dot);
  }
  if (link === "down") draw(NO_BARS, RED);
  else if (link === "searching") draw(ONE_BAR, AMBER);
  else if (link === "direct") draw(TWO_RADIOS, WHITE);
  else draw(bars === 1 ? ONE_BAR : bars === 2 ? TWO_BARS : THREE_BARS, WHITE);
  if (encrypted) draw(LOCK, WHITE);
  return left;
}
