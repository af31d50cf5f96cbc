import Resource from "Resource";
import Poco, { type PocoPrototype } from "commodetto/Poco";
import parseBMF from "commodetto/parseBMF";
import type { Canvas, FontSize } from "./canvas.js";

type Font = ReturnType<typeof parseBMF>;

/** Room for a band of the narrowest letters from edge to edge. */
const DISPLAY_LIST_BYTES = 4096;

/** The SDK's renderer, on the screen that the board's set-up has opened. */
export class PocoCanvas implements Canvas {
  readonly #poco: PocoPrototype = new Poco(screen, { displayListLength: DISPLAY_LIST_BYTES });
  readonly width = this.#poco.width;
  readonly height = this.#poco.height;
  readonly #fonts = new Map<FontSize, Font>();

  begin(y: number, height: number): void {
    this.#poco.begin(0, y, this.width, height);
  }

  end(): void {
    this.#poco.end();
  }

  fill(colour: number, x: number, y: number, width: number, height: number): void {
    this.#poco.fillRectangle(this.#pixel(colour), x, y, width, height);
  }

  text(text: string, size: FontSize, colour: number, x: number, middleY: number): void {
    const font = this.#font(size);
    this.#poco.drawText(text, font, this.#pixel(colour), x, middleY - ((font.height + 2) >> 1));
  }

  widthOf(text: string, size: FontSize): number {
    return this.#poco.getTextWidth(text, this.#font(size));
  }

  #pixel(colour: number): number {
    return this.#poco.makeColor(colour >> 16, (colour >> 8) & 0xff, colour & 0xff);
  }

  #font(size: FontSize): Font {
    const known = this.#fonts.get(size);
    if (known) return known;
    const weight = size === 52 ? "Regular" : "Semibold";
    const font = parseBMF(new Resource(`OpenSans-${weight}-${size}.bf4`));
    this.#fonts.set(size, font);
    return font;
  }
}
