/** The fonts, by their height in pixels. */
export type FontSize = 16 | 18 | 20 | 28 | 52;

/** What painting needs of a screen. Colours are 0xRRGGBB, and text is ASCII. */
export interface Canvas {
  readonly width: number;
  readonly height: number;
  /** Everything until `end` is clipped to these rows of pixels. */
  begin(y: number, height: number): void;
  end(): void;
  fill(colour: number, x: number, y: number, width: number, height: number): void;
  text(text: string, size: FontSize, colour: number, x: number, middleY: number): void;
  widthOf(text: string, size: FontSize): number;
}
