import type { Clock } from "../../../hal/ports/clock.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { Conferences } from "../conference.js";
import type { Directory } from "./directory.js";
import type { Legs } from "./legs.js";
import type { Negotiator } from "./negotiator.js";
import type { Subscriber } from "./subscriber.js";

/** What it takes to connect a call. */
export interface Exchange {
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly directory: Directory;
  readonly conferences: Conferences;
  readonly legs: Legs;
  readonly negotiator: Negotiator;
  /** Only users who have been admitted at some time. */
  readonly subscribers: ReadonlyMap<User, Subscriber>;
}
