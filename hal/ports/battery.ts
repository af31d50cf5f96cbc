/** At this charge and below, a battery is low. */
export const LOW_BATTERY_PERCENT = 20;

export interface Battery {
  /** Charge from 0 to 100, or undefined when it cannot be read. */
  percent(): number | undefined;
}
