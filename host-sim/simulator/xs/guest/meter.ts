// Splits XS's count of work between the firmware, the DSP port and the glue in this folder.

/** Sets xsnap's limit and count, and returns the count that it had. */
declare function resetMeter(limit: number, count: number): number;

export const spent = { firmware: 0, dsp: 0, glue: 0 };

/** What `apart` costs its caller beyond a plain call. */
let overhead = 0;

/** Wraps a port's method, so that the firmware is charged for the call and not for the work. */
export function apart<Args extends unknown[], Result>(
  work: (...args: Args) => Result,
  account: "dsp" | "glue" = "glue",
): (...args: Args) => Result {
  return (...args) => {
    const before = resetMeter(0, 0);
    try {
      return work(...args);
    } finally {
      spent[account] += resetMeter(0, 0);
      resetMeter(0, before - overhead);
    }
  };
}

/** Runs the firmware's handler for one event. */
export function metered(handler: () => void): void {
  spent.firmware += costOf(handler);
}

function costOf(work: () => void): number {
  resetMeter(0, 0);
  work();
  return resetMeter(0, 0);
}

const nothing = (): void => {};
overhead = costOf(apart(nothing)) - costOf(nothing);
