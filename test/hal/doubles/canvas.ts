/** Keeps what is drawn. Letters are as wide as the SDK's fonts' are on average. */
export class RecordingCanvas {
  /** Each `begin` to `end`: its rows, and its fills and texts. */
  slices = [];

  constructor(width, height) {
    this.width = width;
    this.height = height;
  }

  get texts() {
    return this.slices.flatMap((slice) => slice.texts);
  }

  begin(y, height) {
    this.slices.push({ y, height, fills: [], texts: [] });
  }

  end() {}

  fill(colour, x, y, width, height) {
    this.slices.at(-1).fills.push({ colour, x, y, width, height });
  }

  text(text, size, colour, x, middleY) {
    const right = x + this.widthOf(text, size);
    if (text !== "") this.slices.at(-1).texts.push({ text, size, colour, x, right, middleY });
  }

  widthOf(text, size) {
    return Math.ceil(text.length * size * 0.58);
  }

  /** The last colour filled in at this pixel. */
  colourAt(x, y) {
    const within = (at, from, size) => at >= from && at < from + size;
    return this.slices
      .filter((slice) => within(y, slice.y, slice.height))
      .flatMap((slice) => slice.fills)
      .findLast((fill) => within(x, fill.x, fill.width) && within(y, fill.y, fill.height))?.colour;
  }
}
