/** One reusable wake-up. Setting it again replaces the earlier time. */
export interface Alarm {
  /** Rings once, no earlier than `atMs` and never from inside this call. `Infinity` cancels. */
  set(atMs: number): void;
}

export interface Clock {
  /** Whole milliseconds since power-on. It never wraps or steps back, and knows no date. */
  nowMs(): number;
  alarm(onRing: () => void): Alarm;
}
