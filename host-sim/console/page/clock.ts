import type { Clock } from "../../../hal/ports/clock.js";

/** The clock port in a browser, for the board's own code that draws its screen and its light. */
export function pageClock(signal: AbortSignal): Clock {
  const nowMs = (): number => Math.floor(performance.now());
  return {
    nowMs,
    alarm(onRing) {
      let timer: number | undefined;
      let settings = 0;
      signal.addEventListener("abort", () => clearTimeout(timer));
      return {
        set(atMs) {
          clearTimeout(timer);
          const setting = ++settings;
          // On a busy page, news can put a timer off again and again, and the screen would freeze.
          if (atMs <= nowMs()) queueMicrotask(() => setting === settings && onRing());
          else if (Number.isFinite(atMs)) timer = setTimeout(onRing, atMs - nowMs());
        },
      };
    },
  };
}
