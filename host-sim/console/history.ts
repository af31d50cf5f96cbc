import type { Shows } from "../../hal/ports/display.js";
import type { Fleet } from "../fleet/fleet.js";
import type { Action } from "../simulator/scenario/scenario.js";
import { Journal } from "../simulator/world/journal.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";
import { HISTORY_MS, type State } from "./protocol.js";

/** Of each kind, however fast the buttons are worked. */
const MAX_ENTRIES = 1000;

/** The recent past, as the timeline draws it. */
export class History implements WorldObserver {
  readonly #journal: Journal;

  constructor(fleet: Fleet) {
    this.#journal = new Journal(fleet);
  }

  action(action: Action, atMs: number): void {
    if (!("button" in action)) this.#journal.action(action, atMs);
  }

  shows(user: string, shows: Shows, atMs: number): void {
    this.#journal.shows(user, shows, atMs);
  }

  /** Forgets the rest. */
  recent(nowMs: number): Pick<State, "timeline" | "presses" | "incidents"> {
    const { timeline, presses, incidents } = this.#journal;
    const isOld = (atMs: number, index: number, all: readonly unknown[]) =>
      atMs < nowMs - HISTORY_MS || index < all.length - MAX_ENTRIES;
    // Each user's last old state stays, as it is the one at the timeline's left edge.
    const old = timeline.filter(({ atMs }, index) => isOld(atMs, index, timeline));
    timeline.splice(0, old.length, ...new Map(old.map((entry) => [entry.user, entry])).values());
    keep(
      presses,
      ({ releasedAtMs: atMs }, index) => atMs === undefined || !isOld(atMs, index, presses),
    );
    keep(incidents, ({ atMs }, index) => !isOld(atMs, index, incidents));
    return { timeline, presses, incidents };
  }
}

function keep<T>(items: T[], wanted: (item: T, index: number) => boolean): void {
  items.splice(0, items.length, ...items.filter(wanted));
}
