/**
 * `resting` has the backlight and the amplifier off and the clock slow, so nothing can be played or
 * captured. In `dozing` the radio also sleeps between beacons: it can still send at once, but the
 * access point holds what is sent to it.
 */
export type PowerState = "awake" | "resting" | "dozing";

/** A board is awake from power-on. Its buttons, light and alarms work in every state. */
export interface Power {
  /** Called only when the state changes. */
  set(state: PowerState): void;
}
