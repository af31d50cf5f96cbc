import type { Alarm, Clock } from "../ports/clock.js";
import type { Display, Screen } from "../ports/display.js";
import type { Spelling } from "../provisioning.js";
import { Bands } from "./bands.js";
import type { Canvas } from "./canvas.js";
import type { Layout } from "./layout.js";

/** These take 2.6 ms over 40 MHz SPI, and the loudspeaker can wait 10 ms. */
const MAX_PIXELS_PER_TURN = 6400;

/** Redraws the bands that changed, a slice at a time, so that audio is served in between. */
export class Painter implements Display {
  readonly #canvas: Canvas;
  readonly #bands: Bands;
  readonly #turn: Alarm;
  /** The content of each band that is wholly drawn. */
  readonly #drawn: (string | undefined)[];
  #screen: Screen | undefined;
  /** The band in hand, its content, and how many of its rows of pixels are done. */
  #band = 0;
  #content: string | undefined;
  #done = 0;

  constructor(canvas: Canvas, layout: Layout, clock: Clock, spelling?: Spelling) {
    this.#canvas = canvas;
    this.#bands = new Bands(canvas, layout, spelling);
    this.#drawn = new Array(this.#bands.count).fill(undefined);
    this.#turn = clock.alarm(() => this.#paint());
  }

  show(screen: Screen): void {
    this.#screen = screen;
    this.#turn.set(0);
  }

  #paint(): void {
    const bands = this.#bands;
    const screen = this.#screen;
    if (screen === undefined) return;
    const band = this.#drawn.findIndex((drawn, index) => drawn !== bands.contentOf(index, screen));
    if (band < 0) {
      this.#screen = undefined;
      return;
    }
    const content = bands.contentOf(band, screen);
    if (band !== this.#band || content !== this.#content) this.#done = 0;
    this.#band = band;
    this.#content = content;

    const top = bands.topOf(band) + this.#done;
    const left = bands.topOf(band + 1) - top;
    const height = Math.min(left, Math.floor(MAX_PIXELS_PER_TURN / this.#canvas.width));
    this.#canvas.begin(top, height);
    bands.draw(band, screen);
    this.#canvas.end();
    this.#drawn[band] = height === left ? content : undefined;
    this.#done = height === left ? 0 : this.#done + height;
    this.#turn.set(0);
  }
}
