import Digital from "embedded:io/digital";
import Timer from "timer";
import type { PanelDriver } from "../moddable/drivers.js";

export interface PanelPins {
  readonly select: number;
  readonly clock: number;
  /** Carries bytes both ways. */
  readonly data: number;
  /** Low for a command, and high for its parameters. */
  readonly dataOrCommand: number;
}

/** A command and its parameters. */
export type PanelCommand = readonly [number, ...number[]];

const PANEL_RESET = 0x01;
export const PANEL_WAKE = 0x11;
/** What a panel needs after a reset, and after it wakes. */
export const PANEL_SETTLE_MS = 120;

/**
 * Works a screen's pins by hand before the SDK's driver has them, since that driver cannot read.
 * It is slow, which some panels need.
 */
export class PanelBus {
  readonly #dataPin: number;
  readonly #clock: Digital;
  readonly #select: Digital;
  readonly #dataOrCommand: Digital;

  constructor({ select, clock, data, dataOrCommand }: PanelPins) {
    this.#dataPin = data;
    this.#clock = output(clock, 0);
    this.#select = output(select, 1);
    this.#dataOrCommand = output(dataOrCommand, 1);
  }

  write(command: PanelCommand): void {
    this.#send(command);
    this.#select.write(1);
  }

  /** The `bitCount` bits that follow a command, the first of them highest. */
  read(command: number, bitCount: number): number {
    this.#send([command]);
    const data = new Digital({ pin: this.#dataPin, mode: Digital.InputPullUp });
    let bits = 0;
    for (let count = 0; count < bitCount; count++) {
      bits = (bits << 1) | data.read();
      this.#tick();
    }
    data.close();
    this.#select.write(1);
    return bits;
  }

  close(): void {
    this.#select.close();
    this.#clock.close();
    this.#dataOrCommand.close();
  }

  #send(bytes: readonly number[]): void {
    const data = output(this.#dataPin, 0);
    this.#select.write(0);
    bytes.forEach((byte, index) => {
      this.#dataOrCommand.write(index === 0 ? 0 : 1);
      for (let bit = 0x80; bit > 0; bit >>= 1) {
        data.write(byte & bit ? 1 : 0);
        this.#tick();
      }
    });
    data.close();
    this.#dataOrCommand.write(1);
  }

  #tick(): void {
    this.#clock.write(1);
    this.#clock.write(0);
  }
}

export function output(pin: number, level: 0 | 1): Digital {
  const digital = new Digital({ pin, mode: Digital.Output });
  digital.write(level);
  return digital;
}

/** Undoes the SDK's set-up, which is for another controller, and gives this one's. */
export function setUpAgain(driver: PanelDriver, commands: readonly PanelCommand[]): void {
  const all: PanelCommand[] = [[PANEL_RESET], ...commands];
  for (const [command, ...parameters] of all) {
    driver.command(command, Uint8Array.from(parameters));
    if (command === PANEL_RESET || command === PANEL_WAKE) Timer.delay(PANEL_SETTLE_MS);
  }
}
