import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { FRAME_MS } from "../../../src/wire/rtp.js";

/** A bridge that sends a second at a time is this late once in every such span. */
const MEMORY_MS = 1100;
/** Delay that is no longer needed is shed by this much a frame, which a listener can follow. */
const CATCH_UP_MS = 4;
/** A burst of 1 s on top of half a second's backlog. Beyond it the oldest frames are dropped. */
const MAX_WAITING = 75;

interface Waiting {
  readonly frame: number | undefined;
  readonly pass: () => void;
}

/**
 * Passes a gateway's bursts on at 20 ms a frame, so that the floor lasts as long as the speech and
 * no listener's buffer overflows. It adds no delay to a gateway that sends evenly.
 */
export class Pacer {
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #waiting: Waiting[] = [];
  /** Of each recent frame: when frame 0 would have come, if all were as late as this one. */
  #recent: { readonly atMs: number; readonly originMs: number }[] = [];
  /** When frame 0 would have been passed on, at the present delay. */
  #originMs = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.#passDue());
  }

  /** Calls `pass` at the frame's time. Frames count up; what has none only keeps its turn. */
  add(frame: number | undefined, pass: () => void): void {
    const atMs = this.#clock.nowMs();
    if (frame !== undefined) {
      const originMs = atMs - frame * FRAME_MS;
      this.#recent = this.#recent.filter((it) => atMs - it.atMs <= MEMORY_MS);
      this.#recent.push({ atMs, originMs });
      this.#originMs = Math.max(this.#originMs, originMs);
    }
    this.#waiting.push({ frame, pass });
    this.#passDue();
  }

  close(): void {
    this.#waiting.length = 0;
    this.#alarm.set(Infinity);
  }

  #passDue(): void {
    const nowMs = this.#clock.nowMs();
    for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
      const { frame, pass } = next;
      const dueMs = frame === undefined ? nowMs : this.#originMs + frame * FRAME_MS;
      if (dueMs > nowMs && this.#waiting.length <= MAX_WAITING) {
        this.#alarm.set(dueMs);
        return;
      }
      this.#waiting.shift();
      if (dueMs > nowMs) this.#originMs -= FRAME_MS;
      else pass();
      if (frame !== undefined) this.#catchUp();
    }
  }

  #catchUp(): void {
    const neededMs = Math.max(...this.#recent.map(({ originMs }) => originMs));
    this.#originMs -= Math.max(0, Math.min(this.#originMs - neededMs, CATCH_UP_MS));
  }
}
