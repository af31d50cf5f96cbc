/** One line of the benchmark's table. Each module's `measure()` gives a list of them. */
export interface Row {
  readonly measure: string;
  /** Undefined for a figure that is only reported. */
  readonly target?: string;
  readonly result: string;
  readonly baseline?: string;
  readonly met?: boolean;
}

export const inFull = (count) => Math.round(count).toLocaleString("en");
export const percent = (share, digits = 2) => `${(100 * share).toFixed(digits)} %`;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const shareWithin = (values, limit) =>
  values.filter((value) => value <= limit).length / values.length;
