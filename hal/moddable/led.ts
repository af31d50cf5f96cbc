import type { Alarm, Clock } from "../ports/clock.js";
import type { Indicator, Light } from "../ports/indicator.js";
import type { DigitalDriver } from "./drivers.js";

const STEADY: readonly number[] = Object.freeze([]);

/** A plain LED, lit by a high level, and in step with it any RGB LED, which takes 0xRRGGBB. */
export class Led implements Indicator {
  readonly #pin: Pick<DigitalDriver, "write">;
  readonly #clock: Clock;
  readonly #writeRgb: ((colour: number) => void) | undefined;
  readonly #next: Alarm;
  #colour = 0;
  #pattern = STEADY;
  #step = 0;

  constructor(
    pin: Pick<DigitalDriver, "write">,
    clock: Clock,
    writeRgb?: (colour: number) => void,
  ) {
    this.#pin = pin;
    this.#clock = clock;
    this.#writeRgb = writeRgb;
    this.#next = clock.alarm(() => this.#take((this.#step + 1) % this.#pattern.length));
  }

  show({ colour, pattern, blinkMs }: Light): void {
    this.#colour = colour;
    this.#pattern = pattern ?? (colour === 0 || blinkMs === 0 ? STEADY : [blinkMs, blinkMs]);
    this.#take(0);
  }

  #take(step: number): void {
    const colour = step % 2 === 0 ? this.#colour : 0;
    this.#step = step;
    this.#pin.write(colour === 0 ? 0 : 1);
    this.#writeRgb?.(colour);
    this.#next.set(this.#clock.nowMs() + (this.#pattern[step] ?? Number.POSITIVE_INFINITY));
  }
}
