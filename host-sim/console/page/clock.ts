import type { Clock } from "../../../hal/ports/clock.js";

/** The clock port in a browser, for the board's own code that draws its screen and its light. */
export function pageClock(signal: AbortSignal): Clock {
  const nowMs = (): number => Math.floor(performance.now());
  return {
    nowMs,
    alarm(onRing) {
      let timer: number | undefined;
      signal.addEventListener("abort", () => clearTimeout(timer));
      return {
        set(atMs) {
          clearTimeout(timer);
          if (Number.isFinite(atMs)) timer = setTimeout(onRing, atMs - nowMs());
        },
      };
    },
  };
}
