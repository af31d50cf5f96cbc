import type { Alarm, Clock } from "../ports/clock.js";
import type { Indicator, Light } from "../ports/indicator.js";
import type { DigitalDriver } from "./drivers.js";

/** One plain LED, lit by a high level. */
export class Led implements Indicator {
  readonly #pin: DigitalDriver;
  readonly #clock: Clock;
  readonly #blink: Alarm;
  #blinkMs = 0;
  #lit = false;

  constructor(pin: DigitalDriver, clock: Clock) {
    this.#pin = pin;
    this.#clock = clock;
    this.#blink = clock.alarm(() => this.#light(!this.#lit));
  }

  show({ colour, blinkMs }: Light): void {
    this.#blinkMs = colour === 0 ? 0 : blinkMs;
    this.#light(colour !== 0);
  }

  #light(lit: boolean): void {
    this.#lit = lit;
    this.#pin.write(lit ? 1 : 0);
    this.#blink.set(this.#clock.nowMs() + (this.#blinkMs || Number.POSITIVE_INFINITY));
  }
}
