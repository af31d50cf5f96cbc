import type { Alarm, Clock } from "../ports/clock.js";
import type { TimeDriver, TimerDriver } from "./drivers.js";

const NEVER = Number.POSITIVE_INFINITY;
/** The SDK feeds its 5 s watchdog only after a turn and the sleep that follows it. */
const MAX_SLEEP_MS = 2000;

interface Entry {
  readonly onRing: () => void;
  atMs: number;
  next: Entry | undefined;
}

/**
 * All alarms share one SDK timer. Only alarms that are set are listed, so one that is dropped is
 * collected, and setting one allocates nothing.
 */
export class TimerClock implements Clock {
  readonly #time: TimeDriver;
  readonly #timers: TimerDriver;
  readonly #timer: unknown;
  #ticks: number;
  #nowMs = 0;
  /** Soonest first. */
  #first: Entry | undefined;
  #ringing = false;

  constructor(time: TimeDriver, timers: TimerDriver) {
    this.#time = time;
    this.#timers = timers;
    this.#ticks = time.ticks;
    this.#timer = timers.repeat(() => this.#ring(), MAX_SLEEP_MS);
  }

  nowMs(): number {
    const { ticks } = this.#time;
    // A 32-bit difference is right across a wrap. In mcsim the ticks can also be set back.
    this.#nowMs += Math.max((ticks - this.#ticks) | 0, 0);
    this.#ticks = ticks;
    return this.#nowMs;
  }

  alarm(onRing: () => void): Alarm {
    const entry: Entry = { onRing, atMs: NEVER, next: undefined };
    return { set: (atMs) => this.#set(entry, atMs) };
  }

  #set(entry: Entry, atMs: number): void {
    const soonestMs = this.#first?.atMs ?? NEVER;
    if (entry.atMs !== NEVER) this.#unlist(entry);
    // An alarm set while others ring waits for the next turn, so the drivers get theirs between.
    entry.atMs = this.#ringing ? Math.max(atMs, this.#nowMs + 1) : atMs;
    if (atMs === NEVER) return;
    let before: Entry | undefined;
    let after = this.#first;
    while (after && after.atMs <= entry.atMs) {
      before = after;
      after = after.next;
    }
    entry.next = after;
    if (before) before.next = entry;
    else this.#first = entry;
    if (!this.#ringing && atMs < soonestMs) this.#sleep();
  }

  #unlist(entry: Entry): void {
    if (this.#first === entry) this.#first = entry.next;
    for (let other = this.#first; other; other = other.next) {
      if (other.next === entry) other.next = entry.next;
    }
    entry.next = undefined;
    entry.atMs = NEVER;
  }

  #ring(): void {
    const nowMs = this.nowMs();
    this.#ringing = true;
    while (this.#first && this.#first.atMs <= nowMs) {
      const entry = this.#first;
      this.#unlist(entry);
      entry.onRing();
    }
    this.#ringing = false;
    this.#sleep();
  }

  #sleep(): void {
    const waitMs = Math.ceil((this.#first?.atMs ?? NEVER) - this.nowMs());
    const sleepMs = Math.max(1, Math.min(waitMs, MAX_SLEEP_MS));
    // The SDK frees a timer that does not repeat, and on Linux it doubles one that is rescheduled
    // from its own callback with two different times.
    this.#timers.schedule(this.#timer, sleepMs, sleepMs);
  }
}
