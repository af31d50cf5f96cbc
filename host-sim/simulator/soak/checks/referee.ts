// The floor rules as a second, plain program: from a floor at rest and one move, the next floor.
import type { Shows } from "../../../../hal/ports/display.js";
import type { Person } from "../observe/person.js";
import type { Call, Floor } from "./snapshot.js";
import type { Standing } from "./terms.js";

export class Referee implements Floor {
  talkers: Person[];
  queue: Person[];
  /** Those who are refused or stopped, and what they are shown. */
  readonly told = new Map<Person, Shows>();
  readonly #call: Call;
  readonly #standingOf: (person: Person) => Standing;

  constructor(call: Call, standingOf: (person: Person) => Standing) {
    this.talkers = [...call.talkers];
    this.queue = [...call.queue];
    this.#call = call;
    this.#standingOf = standingOf;
  }

  press(person: Person): void {
    const { override } = this.#call.terms.rules;
    const [top] = this.talkers;
    const mayOverride = override !== "none" && this.#standingOf(person).mayOverride;
    if (person.user.receiveOnly) {
      this.told.set(person, "denied");
    } else if (top === undefined || (mayOverride && this.#outranks(person, top))) {
      this.talkers.unshift(person);
      const [loser] = this.talkers.splice(override === "dual" ? 2 : 1);
      // A radio cannot be stopped, so the IWF holds it back and asks again for it.
      if (loser?.isRadio) this.#wait(loser);
      else if (loser) this.told.set(loser, "overridden");
    } else {
      this.#wait(person);
    }
  }

  /** A new call type: a talker goes on at the new rank, and a queued user asks afresh. */
  rerank(person: Person): void {
    this.talkers.sort((a, b) => this.#standingOf(b).rank - this.#standingOf(a).rank);
    if (!this.queue.includes(person)) return;
    this.queue = this.queue.filter((other) => other !== person);
    this.press(person);
  }

  /** @param heldBack A keyed radio that found no room in the queue, and waits for a free floor. */
  leave(person: Person, heldBack: Person | undefined): void {
    this.talkers = this.talkers.filter((other) => other !== person);
    this.queue = this.queue.filter((other) => other !== person);
    const next = this.talkers.length === 0 ? (this.queue.shift() ?? heldBack) : undefined;
    if (next) this.talkers = [next];
  }

  #wait(person: Person): void {
    const place = this.queue.filter((other) => !this.#outranks(person, other)).length;
    if (this.queue.length < this.#call.terms.rules.queueLimit) this.queue.splice(place, 0, person);
    else this.told.set(person, "denied");
  }

  #outranks(person: Person, other: Person): boolean {
    return this.#standingOf(person).rank > this.#standingOf(other).rank;
  }
}
