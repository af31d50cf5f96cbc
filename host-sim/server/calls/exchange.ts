import type { Clock } from "../../../hal/ports/clock.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { Conferences } from "../conference.js";
import type { ServerLog } from "../events.js";
import type { Directory } from "./directory.js";
import type { Legs } from "./legs.js";
import type { Negotiator, Purpose } from "./negotiator.js";
import type { Subscriber } from "./subscriber.js";

/** The call of a prearranged group. */
export interface GroupCall {
  /**
   * Lets in a member who has called, by `accept`, which gives a way to hang up.
   * @param stays The client takes the group for a chat, as a plain phone and the first handsets do.
   *   It starts a call only by talking, and is left in when that ends.
   */
  admit(member: Subscriber, stays: boolean, accept: (purpose: Purpose) => () => void): void;
  /** Late entry, and its opposite. */
  affiliationChanged(member: Subscriber): void;
  end(): void;
}

/** What it takes to connect a call. */
export interface Exchange {
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly directory: Directory;
  readonly conferences: Conferences;
  readonly legs: Legs;
  readonly log: ServerLog;
  readonly negotiator: Negotiator;
  /** By name, for the prearranged groups that anyone has called. */
  readonly prearranged: Map<string, GroupCall>;
  /** Only users who have been admitted at some time. */
  readonly subscribers: ReadonlyMap<User, Subscriber>;
}
