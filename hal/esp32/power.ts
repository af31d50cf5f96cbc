import type { Power, PowerState } from "../ports/power.js";

const setModemSleep: (isOn: boolean) => void = native("xs_keyup_set_modem_sleep");
const setSlowClock: (isSlow: boolean) => void = native("xs_keyup_set_slow_clock");
/** The pin that the manifest names as `audioOut.amplifier_power`, if it names one. */
const setAmplifier: (isOn: boolean) => void = native("xs_keyup_i2s_set_amplifier");
const setBusRunning: (isRunning: boolean) => void = native("xs_keyup_i2s_set_running");

/** What a board can save, beyond what every ESP32 can. */
export interface Savings {
  /**
   * Its audio chips come back at once after their clocks have stopped. A running bus keeps the
   * processor at 80 MHz or more.
   */
  readonly stopsBus?: boolean;
  /** Each switches a part of the board on or off, while the bus runs. It may throw. */
  readonly switches?: readonly ((isOn: boolean) => void)[];
}

export class Esp32Power implements Power {
  readonly #hasAccessPoint: boolean;
  readonly #savings: Savings;
  #isAwake = true;

  /** Without an access point nobody would hold packets, so the radio never sleeps. */
  constructor(hasAccessPoint: boolean, savings: Savings) {
    this.#hasAccessPoint = hasAccessPoint;
    this.#savings = savings;
  }

  set(state: PowerState): void {
    const isAwake = state === "awake";
    const { stopsBus } = this.#savings;
    if (this.#hasAccessPoint) setModemSleep(state === "dozing");
    if (isAwake === this.#isAwake) return;
    this.#isAwake = isAwake;
    if (isAwake) {
      setSlowClock(false);
      if (stopsBus) setBusRunning(true);
      this.#switchAll(true);
    } else {
      this.#switchAll(false);
      if (stopsBus) setBusRunning(false);
      setSlowClock(true);
    }
  }

  #switchAll(isOn: boolean): void {
    setAmplifier(isOn);
    for (const set of this.#savings.switches ?? []) {
      // A glitch on an I2C bus must neither restart the handset nor leave it mute.
      if (!succeeds(set, isOn)) succeeds(set, isOn);
    }
  }
}

function succeeds(set: (isOn: boolean) => void, isOn: boolean): boolean {
  try {
    set(isOn);
    return true;
  } catch {
    return false;
  }
}
