import type { Alarm, Clock } from "../../../hal/ports/clock.js";

/** Far more than any fleet does in one instant: only a loop that never lets time pass gets here. */
const MAX_EVENTS_PER_INSTANT = 2_000_000;

type Event = (() => void) | Timer;

/**
 * Virtual time, in whole milliseconds. Events of one instant run in the order they were asked for.
 * A fleet has many events at each of a few instants, so only the instants are kept sorted.
 */
export class Scheduler implements Clock {
  #nowMs = 0;
  readonly #events = new Map<number, Event[]>();
  /** The keys of `#events`, latest first. */
  readonly #instants: number[] = [];

  nowMs(): number {
    return this.#nowMs;
  }

  /** Runs `event` once. A time that has passed means now, after what is already due. */
  at(atMs: number, event: Event): void {
    const instant = instantOf(atMs, this.#nowMs);
    const events = this.#events.get(instant);
    if (events !== undefined) {
      events.push(event);
      return;
    }
    this.#events.set(instant, [event]);
    let index = this.#instants.length;
    while (index > 0 && (this.#instants[index - 1] as number) < instant) index--;
    this.#instants.splice(index, 0, instant);
  }

  alarm(onRing: () => void): Alarm {
    return new Timer(this, onRing);
  }

  /** Runs everything that is due up to and including `untilMs`. */
  advanceTo(untilMs: number): void {
    const instants = this.#instants;
    while (instants.length > 0 && (instants.at(-1) as number) <= untilMs) {
      this.#nowMs = instants.pop() as number;
      const events = this.#events.get(this.#nowMs) as Event[];
      for (let index = 0; index < events.length; index++) {
        if (index === MAX_EVENTS_PER_INSTANT) {
          throw new Error(`Time stands still at ${this.#nowMs} ms: an alarm keeps ringing.`);
        }
        const event = events[index] as Event;
        if (typeof event === "function") event();
        else event.wake(this.#nowMs);
      }
      this.#events.delete(this.#nowMs);
    }
    this.#nowMs = Math.max(this.#nowMs, Math.floor(untilMs));
  }

  advance(byMs: number): void {
    this.advanceTo(this.#nowMs + byMs);
  }
}

/**
 * One that is put off again and again, like an end-of-media timer, keeps its one early wake-up and
 * looks at the time then.
 */
class Timer implements Alarm {
  readonly #scheduler: Scheduler;
  readonly #onRing: () => void;
  #dueMs = Infinity;
  #wakeMs = Infinity;

  constructor(scheduler: Scheduler, onRing: () => void) {
    this.#scheduler = scheduler;
    this.#onRing = onRing;
  }

  set(atMs: number): void {
    this.#dueMs = instantOf(atMs, this.#scheduler.nowMs());
    if (this.#dueMs >= this.#wakeMs) return;
    this.#wakeMs = this.#dueMs;
    this.#scheduler.at(this.#wakeMs, this);
  }

  wake(nowMs: number): void {
    if (this.#wakeMs !== nowMs) return;
    this.#wakeMs = Infinity;
    if (this.#dueMs > nowMs) {
      this.set(this.#dueMs);
    } else {
      this.#dueMs = Infinity;
      this.#onRing();
    }
  }
}

function instantOf(atMs: number, nowMs: number): number {
  if (Number.isNaN(atMs)) throw new Error("An event's time is not a number.");
  return Math.max(nowMs, Math.ceil(atMs));
}
