import type { FontSize } from "./canvas.js";

/**
 * From the top: the header, four rows, the foot, and touch keys if any. The headline takes two
 * rows and each line one; a menu takes a row for each item. Sizes are in pixels, and the fonts are
 * tried in order until the text fits.
 */
export interface Layout {
  readonly header: number;
  readonly row: number;
  readonly foot: number;
  readonly keys: number;
  readonly margin: number;
  /** Icons are drawn on a grid of squares this large. */
  readonly dot: number;
  readonly headlineFonts: readonly FontSize[];
  readonly rowFonts: readonly FontSize[];
  readonly edgeFonts: readonly FontSize[];
}

export const ROWS = 4;

/** 320 x 240, with touch keys. */
export const LARGE: Layout = Object.freeze({
  header: 30,
  row: 36,
  foot: 26,
  keys: 40,
  margin: 8,
  dot: 2,
  headlineFonts: Object.freeze([52, 28] as const),
  rowFonts: Object.freeze([28, 20] as const),
  edgeFonts: Object.freeze([20, 18] as const),
});

/** 128 x 128. */
export const SMALL: Layout = Object.freeze({
  header: 20,
  row: 22,
  foot: 20,
  keys: 0,
  margin: 2,
  dot: 1,
  headlineFonts: Object.freeze([28, 20, 18, 16] as const),
  rowFonts: Object.freeze([18, 16] as const),
  edgeFonts: Object.freeze([16] as const),
});

/** The touch keys, from the left, all of one width. */
export const KEYS = Object.freeze(["down", "menu", "up"] as const);

export function keysTop({ header, row, foot }: Layout): number {
  return header + ROWS * row + foot;
}
