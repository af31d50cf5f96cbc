export interface Battery {
  /** Charge from 0 to 100, or undefined when it cannot be read. */
  percent(): number | undefined;
}
