import type { Shows } from "../../../hal/ports/display.js";
import type { Fleet } from "../../fleet/fleet.js";
import type { TimelineEntry } from "../report/run-record.js";
import type { Action } from "../scenario/scenario.js";
import { incidentText } from "./incident-text.js";
import { isTalking } from "./judge.js";
import { Tally } from "./tally.js";
import type { WorldObserver } from "./world-observer.js";

interface OpenPress {
  readonly user: string;
  readonly atMs: number;
  releasedAtMs: number | undefined;
}

/** Writes down what users did and what they were shown. */
export class Journal implements WorldObserver {
  readonly timeline: TimelineEntry[] = [];
  readonly presses: OpenPress[] = [];
  readonly incidents: { readonly atMs: number; readonly text: string }[] = [];
  readonly accessTime = new Tally();
  readonly #fleet: Fleet;
  readonly #held = new Map<string, OpenPress>();
  readonly #talkers = new Set<string>();
  /** When each handset that still awaits its answer was pressed. */
  readonly #askedAtMs = new Map<string, number>();

  constructor(fleet: Fleet) {
    this.#fleet = fleet;
  }

  action(action: Action, atMs: number): void {
    if (action.do === "press") this.#press(action.user, atMs);
    else if (action.do === "release") this.#release(action.user, atMs);
    else if (action.do !== "expect") this.incidents.push({ atMs, text: incidentText(action) });
  }

  shows(user: string, shows: Shows, atMs: number): void {
    const wasTalking = this.#talkers.has(user);
    this.#talkers[isTalking(shows) ? "add" : "delete"](user);
    this.timeline.push({ atMs, user, shows });
    const askedAtMs = this.#askedAtMs.get(user);
    if (askedAtMs === undefined || shows === "requesting") return;
    if (isTalking(shows) && !wasTalking) this.accessTime.add(atMs - askedAtMs);
    // Whatever lets the user talk after an answer, or after none, is not this press.
    if (shows !== "idle" && shows !== "listening") this.#askedAtMs.delete(user);
  }

  #press(user: string, atMs: number): void {
    if (this.#held.has(user)) return;
    const press = { user, atMs, releasedAtMs: undefined };
    this.presses.push(press);
    this.#held.set(user, press);
    // An LMR radio transmits without waiting for permission.
    if (this.#fleet.users.get(user)?.radio === "handset") this.#askedAtMs.set(user, atMs);
  }

  #release(user: string, atMs: number): void {
    const press = this.#held.get(user);
    if (press !== undefined) press.releasedAtMs = atMs;
    this.#held.delete(user);
    this.#askedAtMs.delete(user);
  }
}
