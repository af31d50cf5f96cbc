import type { Dice } from "./dice.js";
import { type DraftFleet, handsetsOf, type Options, step } from "./draft.js";

/** Long enough for the checkers to see the outcome of one move before the next. */
export const ORDERLY_GAP_MS = 700;
/** Around the debounce, the last word, a round trip and the window of simultaneous requests. */
const HECTIC_GAPS_MS = [0, 1, 5, 15, 25, 40, 70, 110, 160, 250, 400, 700, 1200];
const CALL_TYPES = ["normal", "imminent-peril", "emergency", "emergency"];

/** What the users do, as steps. It knows only which buttons are down, and nothing of the floor. */
export class Crew {
  readonly steps: Options[] = [];
  nowMs: number;
  readonly #dice: Dice;
  readonly #fleet: DraftFleet;
  readonly #handsets: readonly string[];
  readonly #down = new Set<string>();

  constructor(dice: Dice, fleet: DraftFleet, startMs: number) {
    this.#dice = dice;
    this.#fleet = fleet;
    this.#handsets = handsetsOf(fleet);
    this.nowMs = startMs;
  }

  /** One move at a time, or several presses at once. */
  workOrderly(untilMs: number): void {
    const dice = this.#dice;
    while (this.nowMs < untilMs) {
      if (this.#down.size === 0 && dice.chance(0.3)) {
        for (const name of dice.some(Object.keys(this.#fleet.users), 2, 3)) {
          this.#toggle(name);
          this.nowMs += dice.pick([0, 0, 1, 10, 25]);
        }
      } else {
        this.#move();
      }
      this.nowMs += ORDERLY_GAP_MS + dice.below(20);
    }
  }

  workHectically(untilMs: number): void {
    const dice = this.#dice;
    const gapsMs = dice.some(HECTIC_GAPS_MS, 4).concat(300, 900);
    while (this.nowMs < untilMs) {
      this.#move();
      this.nowMs = Math.min(this.nowMs + dice.pick(gapsMs) + dice.below(8), untilMs);
    }
  }

  dial(): void {
    this.#do({ call: this.#dice.some(this.#handsets, 2, 2) });
  }

  letGo(): void {
    if (this.#down.size > 0) this.#do({ release: [...this.#down] });
    this.#down.clear();
  }

  /** Everyone talks in turn, to show that no handset and no floor is left wedged. */
  closingRound(): void {
    const pause = (): void => {
      this.nowMs += ORDERLY_GAP_MS;
    };
    for (const name of Object.keys(this.#fleet.users)) {
      this.#toggle(name);
      pause();
      this.#toggle(name);
      pause();
    }
    if (this.#fleet.privateCalls === undefined) return;
    this.#do({ hangUp: this.#handsets });
    pause();
    this.dial();
    pause();
  }

  #move(): void {
    const dice = this.#dice;
    const { users, groups, privateCalls } = this.#fleet;
    const name = dice.pick(this.#handsets);
    const own = Object.keys(groups).filter((group) => groups[group]?.members.includes(name));
    if (own.length > 1 && dice.chance(0.25)) this.#do({ select: { [name]: dice.pick(own) } });
    else if (privateCalls && dice.chance(0.1)) this.dial();
    else if (privateCalls && dice.chance(0.05)) this.#do({ hangUp: name });
    else if (dice.chance(0.07)) this.#do({ callType: { [name]: dice.pick(CALL_TYPES) } });
    else if (dice.chance(0.08)) {
      this.#do({ choose: { [name]: dice.pick(["overriding", "overriding", "default"]) } });
    } else {
      // Leaning towards a press makes for contention.
      const [first, second] = dice.some(Object.keys(users), 2, 2) as [string, string];
      this.#toggle(this.#down.has(first) && dice.chance(0.5) ? second : first);
    }
  }

  #toggle(name: string): void {
    const wasDown = this.#down.delete(name);
    if (!wasDown) this.#down.add(name);
    this.#do(wasDown ? { release: name } : { press: name });
  }

  #do(action: Options): void {
    this.steps.push(step(this.nowMs, action));
  }
}
