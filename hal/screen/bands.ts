import type { Screen } from "../ports/display.js";
import type { Spelling } from "../provisioning.js";
import type { Canvas, FontSize } from "./canvas.js";
import { drawIcons } from "./icons.js";
import { KEYS, keysTop, type Layout, ROWS } from "./layout.js";
import { fitText, spell } from "./lettering.js";

const BLACK = 0x000000;
const WHITE = 0xffffff;
const AMBER = 0xffc21a;
const MENU = 0x10151b;
const KEY = 0x39424d;

const HEADER = 0;
const FOOT = ROWS + 1;

/** Draws a `Screen` as bands from edge to edge, so that each can be redrawn alone. */
export class Bands {
  readonly count: number;
  readonly #canvas: Canvas;
  readonly #layout: Layout;
  readonly #spelling: Spelling | undefined;

  constructor(canvas: Canvas, layout: Layout, spelling: Spelling | undefined) {
    this.count = layout.keys > 0 ? FOOT + 2 : FOOT + 1;
    this.#canvas = canvas;
    this.#layout = layout;
    this.#spelling = spelling;
  }

  /** The top of the band after the last is the bottom of the screen. */
  topOf(band: number): number {
    const layout = this.#layout;
    if (band === HEADER) return 0;
    if (band <= FOOT) return layout.header + (band - 1) * layout.row;
    return band === FOOT + 1 ? keysTop(layout) : this.#canvas.height;
  }

  /** Two screens look the same in a band if they give it the same content. */
  contentOf(band: number, screen: Screen): string {
    const { menu, colour, ink } = screen;
    const row = band - 1;
    if (band === HEADER) {
      const { link, bars, encrypted, batteryPercent } = screen;
      return `${link} ${bars} ${encrypted} ${batteryPercent} ${titleOf(screen)}`;
    }
    if (band === FOOT) return `${screen.secondsLeft} ${screen.badges.join()}`;
    if (band > FOOT) return "keys";
    if (menu) return `menu ${row === menu.selected} ${menu.items[row] ?? ""}`;
    return `${colour} ${ink} ${row < 2 ? screen.headline : (screen.lines[row - 2] ?? "")}`;
  }

  draw(band: number, screen: Screen): void {
    const top = this.topOf(band);
    const height = this.topOf(band + 1) - top;
    const middleY = top + height / 2;
    const inRows = band !== HEADER && band < FOOT;
    this.#canvas.fill(
      inRows ? paperOf(band - 1, screen) : BLACK,
      0,
      top,
      this.#canvas.width,
      height,
    );
    if (inRows) this.#drawRow(band - 1, screen, middleY);
    else if (band === HEADER) this.#drawHeader(screen, middleY);
    else if (band === FOOT) this.#drawFoot(screen, middleY);
    else this.#drawKeys(top, height);
  }

  #drawHeader(screen: Screen, middleY: number): void {
    const { margin, dot, edgeFonts } = this.#layout;
    const icons = drawIcons(this.#canvas, screen, this.#canvas.width - margin, middleY, dot);
    this.#write(titleOf(screen), edgeFonts, WHITE, middleY, icons - margin);
  }

  #drawRow(row: number, { menu, headline, lines, ink }: Screen, middleY: number): void {
    const { margin, header, row: rowHeight, headlineFonts, rowFonts } = this.#layout;
    if (menu) {
      const colour = row === menu.selected ? BLACK : WHITE;
      this.#write(menu.items[row] ?? "", rowFonts, colour, middleY, this.#canvas.width - margin);
    } else if (row < 2) this.#centre(headline, headlineFonts, ink, header + rowHeight);
    else this.#centre(lines[row - 2] ?? "", rowFonts, ink, middleY);
  }

  #drawFoot({ badges, secondsLeft }: Screen, middleY: number): void {
    const canvas = this.#canvas;
    const { margin, edgeFonts } = this.#layout;
    let right = canvas.width - margin;
    if (secondsLeft !== undefined) {
      const time = fitText(canvas, timeOf(secondsLeft), edgeFonts, right);
      canvas.text(time.text, time.size, WHITE, right - time.width, middleY);
      right -= time.width + margin;
    }
    // Badges that do not fit are left out from the end, but never the first.
    let count = badges.length;
    const shown = (): string => badges.slice(0, count).join("  ");
    const fits = (): boolean =>
      fitText(canvas, shown(), edgeFonts, right - margin).text === shown();
    while (count > 1 && !fits()) count--;
    // Whose emergency it is matters more than the long word.
    this.#write(
      fits() ? shown() : shown().replace("EMERGENCY: ", "SOS: "),
      edgeFonts,
      AMBER,
      middleY,
      right,
    );
  }

  #drawKeys(top: number, height: number): void {
    const canvas = this.#canvas;
    const width = Math.floor(canvas.width / KEYS.length);
    const y = top + height / 2;
    KEYS.forEach((key, index) => {
      const x = index * width + (width >> 1) + 1;
      canvas.fill(KEY, index * width + 3, top + 2, width - 4, height - 4);
      if (key === "menu") {
        canvas.text("MENU", 20, WHITE, x - (canvas.widthOf("MENU", 20) >> 1), y);
        return;
      }
      for (let step = 0; step < 7; step++) {
        const rowY = key === "up" ? y - 7 + 2 * step : y + 5 - 2 * step;
        canvas.fill(WHITE, x - 2 * step - 1, rowY, 4 * step + 2, 2);
      }
    });
  }

  #write(words: string, fonts: readonly FontSize[], ink: number, y: number, right: number): void {
    const { margin } = this.#layout;
    const { text, size } = fitText(
      this.#canvas,
      spell(words, this.#spelling),
      fonts,
      right - margin,
    );
    this.#canvas.text(text, size, ink, margin, y);
  }

  #centre(words: string, fonts: readonly FontSize[], ink: number, y: number): void {
    const canvas = this.#canvas;
    const { text, size, width } = fitText(
      canvas,
      spell(words, this.#spelling),
      fonts,
      canvas.width - 2,
    );
    canvas.text(text, size, ink, (canvas.width - width) >> 1, y);
  }
}

function titleOf({ menu, title }: Screen): string {
  return menu?.title ?? title;
}

function paperOf(row: number, { menu, colour }: Screen): number {
  if (menu === undefined) return colour;
  return row === menu.selected ? WHITE : MENU;
}

function timeOf(seconds: number): string {
  if (seconds < 100) return `${seconds}`;
  return `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`;
}
