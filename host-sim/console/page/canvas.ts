import type { Canvas, FontSize } from "../../../hal/screen/canvas.js";
import { cssColour } from "../../simulator/report/draw/states.js";

/** The browser's font is stretched until this is as wide as in the board's, in font sizes. */
const SAMPLE = "OVERRIDDEN Private call";
const SAMPLE_WIDTH = 12;

/** A board's screen on the page, pixel for pixel but for the shapes of the letters. */
export class PageCanvas implements Canvas {
  readonly width: number;
  readonly height: number;
  readonly #context: CanvasRenderingContext2D;

  constructor(element: HTMLCanvasElement) {
    this.width = element.width;
    this.height = element.height;
    this.#context = element.getContext("2d") as CanvasRenderingContext2D;
    this.#context.textBaseline = "middle";
  }

  begin(y: number, height: number): void {
    this.#context.save();
    this.#context.beginPath();
    this.#context.rect(0, y, this.width, height);
    this.#context.clip();
  }

  end(): void {
    this.#context.restore();
  }

  fill(colour: number, x: number, y: number, width: number, height: number): void {
    this.#context.fillStyle = cssColour(colour);
    this.#context.fillRect(x, y, width, height);
  }

  text(text: string, size: FontSize, colour: number, x: number, middleY: number): void {
    const context = this.#context;
    context.setTransform(this.#useFont(size), 0, 0, 1, x, middleY);
    context.fillStyle = cssColour(colour);
    context.fillText(text, 0, 0);
    context.resetTransform();
  }

  widthOf(text: string, size: FontSize): number {
    return Math.ceil(this.#useFont(size) * this.#context.measureText(text).width);
  }

  /** Returns the stretch. */
  #useFont(size: FontSize): number {
    this.#context.font = `${size === 52 ? 400 : 600} ${size}px "Open Sans", system-ui, sans-serif`;
    return (SAMPLE_WIDTH * size) / this.#context.measureText(SAMPLE).width;
  }
}
