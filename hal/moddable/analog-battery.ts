import type { Battery } from "../ports/battery.js";
import type { AnalogDriver } from "./drivers.js";

/** The converter's full scale is 2,450 mV, and two equal resistors halve the cell's voltage. */
const MV_PER_COUNT = (2 * 2450) / 4095;
/** Below this no cell could be running the board, so there is none. */
const NO_CELL_MV = 2500;
/** A lithium cell's usual voltage under a light load, at 0 %, 10 % and so on to 100 %. */
const CURVE_MV: readonly number[] = Object.freeze([
  3300, 3600, 3690, 3740, 3780, 3820, 3870, 3930, 4000, 4080, 4180,
]);
/** The voltage sags while the radio sends, so a reading counts for this share of the mean. */
const WEIGHT = 1 / 16;

/** One lithium cell, on an analogue pin. Voltage is a rough guide to charge. */
export class AnalogBattery implements Battery {
  readonly #pin: AnalogDriver;
  #meanMv: number | undefined;

  constructor(pin: AnalogDriver) {
    this.#pin = pin;
  }

  percent(): number | undefined {
    const count = this.#pin.read();
    if (count === undefined) return undefined;
    const mv = count * MV_PER_COUNT;
    const meanMv = this.#meanMv ?? mv;
    this.#meanMv = mv < NO_CELL_MV ? undefined : meanMv + WEIGHT * (mv - meanMv);
    return this.#meanMv && percentAt(this.#meanMv);
  }
}

function percentAt(mv: number): number {
  const above = CURVE_MV.findIndex((point) => point > mv);
  if (above <= 0) return above === 0 ? 0 : 100;
  const [low, high] = [CURVE_MV[above - 1] as number, CURVE_MV[above] as number];
  return Math.round(10 * (above - 1 + (mv - low) / (high - low)));
}
