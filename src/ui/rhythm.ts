import type { Alarm, Clock } from "../../hal/ports/clock.js";

/** A press is a hold from this time on, and a long hold from that one. */
const HOLD_MS = 500;
const LONG_HOLD_MS = 1500;
/** A pause this long ends a run of presses. */
const PAUSE_MS = 400;
/** More than any gesture has. */
const MAX_MARKS = 8;

/** Each is given the run so far, with `.` for a tap and `-` for a hold. */
export interface RhythmEvents {
  held(marks: string): void;
  heldLong(marks: string): void;
  ended(marks: string): void;
}

/** Reads the presses of one button as runs of taps and holds. */
export class Rhythm {
  /** The run so far. A press that is still down is in it only once it is a hold. */
  marks = "";
  readonly #clock: Clock;
  readonly #events: RhythmEvents;
  readonly #alarm: Alarm;
  #button: "up" | "down" | "held" = "up";

  constructor(clock: Clock, events: RhythmEvents) {
    this.#clock = clock;
    this.#events = events;
    this.#alarm = clock.alarm(() => this.#ring());
  }

  get isHeld(): boolean {
    return this.#button === "held";
  }

  edge(down: boolean): void {
    if (!down && this.#button === "down") this.#mark(".");
    this.#button = down ? "down" : "up";
    this.#alarm.set(this.#clock.nowMs() + (down ? HOLD_MS : PAUSE_MS));
  }

  /** Ends the run without waiting for the pause, unless the button is down. */
  end(): void {
    const { marks } = this;
    if (this.#button !== "up") return;
    this.forget();
    if (marks !== "") this.#events.ended(marks);
  }

  /** The run, and any press that is down, count for nothing. */
  forget(): void {
    this.marks = "";
    this.#button = "up";
    this.#alarm.set(Infinity);
  }

  #ring(): void {
    if (this.#button === "up") this.end();
    else if (this.#button === "held") this.#events.heldLong(this.marks);
    else {
      this.#button = "held";
      this.#mark("-");
      this.#alarm.set(this.#clock.nowMs() + LONG_HOLD_MS - HOLD_MS);
      this.#events.held(this.marks);
    }
  }

  #mark(mark: "." | "-"): void {
    this.marks = (this.marks + mark).slice(-MAX_MARKS);
  }
}
