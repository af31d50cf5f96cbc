import type { RegisterDriver } from "../../moddable/drivers.js";
import type { Battery } from "../../ports/battery.js";

const STATUS = 0x00;
const BATTERY_PRESENT = 0x08;
const GAUGE = 0xa4;
/** The backlight's supply, DLDO1, in steps of 0.1 V from 0.5 V. It is dark below 2.5 V. */
const BACKLIGHT = 0x99;
const BRIGHT = 26;
/** A bit for each regulator that is on. */
const SUPPLIES = 0x90;
const DLDO1 = 0x80;

declare global {
  var axp2101: Axp2101 | undefined;
}

/**
 * The power chip. The manifest gives the SDK's set-up this in place of its own driver, because the
 * set-up keeps that driver to itself and the bus refuses a second one at the same address.
 */
export default class Axp2101 implements Battery {
  readonly #chip: RegisterDriver;

  constructor({ sensor }: { sensor: { io: new (options: object) => RegisterDriver } }) {
    this.#chip = new sensor.io({ hz: 400000, address: 0x34, ...sensor });
    // The set-up switches the backlight on, but leaves it at whatever the last firmware chose.
    this.writeByte(BACKLIGHT, BRIGHT);
    globalThis.axp2101 = this;
  }

  writeByte(register: number, value: number): void {
    this.#chip.writeUint8(register, value);
  }

  setBacklight(isOn: boolean): void {
    const others = this.#chip.readUint8(SUPPLIES) & ~DLDO1;
    this.writeByte(SUPPLIES, isOn ? others | DLDO1 : others);
  }

  percent(): number | undefined {
    try {
      const present = this.#chip.readUint8(STATUS) & BATTERY_PRESENT;
      return present ? Math.min(this.#chip.readUint8(GAUGE), 100) : undefined;
    } catch {
      return undefined;
    }
  }
}
