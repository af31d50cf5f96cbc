/** Time lost beyond this, to sleep or a busy machine, is skipped and not caught up. */
const MAX_CATCH_UP_MS = 500;

/** How often virtual time is brought up to the wall clock's, and how often pages are sent news. */
export const STEP_MS = 4;
export const PUBLISH_MS = 20;
export const PING_MS = 1000;

/** Paces virtual time, which starts from 0 as this is made. */
export class WallClock {
  #startMs = performance.now();

  /** The time to advance to, from `nowMs`. */
  dueMs(nowMs: number): number {
    const wallMs = performance.now();
    this.#startMs = Math.max(this.#startMs, wallMs - nowMs - MAX_CATCH_UP_MS);
    return Math.max(nowMs, Math.floor(wallMs - this.#startMs));
  }
}
