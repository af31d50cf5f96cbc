import { ONLY_BUTTON_MS } from "../observe/hands.js";
import { boardOf, drawErrand } from "./controls.js";
import type { Dice } from "./dice.js";
import { type DraftFleet, handsetsOf, type Options, step } from "./draft.js";

/** Long enough for the checkers to see the outcome of one move before the next. */
export const ORDERLY_GAP_MS = 700;
/** Around the debounce, the last word, a round trip and the window of simultaneous requests. */
const HECTIC_GAPS_MS = [0, 1, 5, 15, 25, 40, 70, 110, 160, 250, 400, 700, 1200];
const CALL_TYPES = ["normal", "imminent-peril", "emergency", "emergency"];
/** Between two moves of an only button, which would otherwise make a gesture. */
const ONLY_BUTTON_GAP_MS = 520;
/** A finger that has left a screen takes this long to land again. */
const REACH_MS = 50;

/** What the users do, as steps. It knows only which buttons are down, and nothing of the floor. */
export class Crew {
  readonly steps: Options[] = [];
  nowMs: number;
  readonly #dice: Dice;
  readonly #fleet: DraftFleet;
  readonly #handsets: readonly string[];
  readonly #down = new Set<string>();
  /** When each user's hands are free again. */
  readonly #freeAtMs = new Map<string, number>();
  /** When the last move to be made takes effect. */
  #effectAtMs = 0;

  constructor(dice: Dice, fleet: DraftFleet, startMs: number) {
    this.#dice = dice;
    this.#fleet = fleet;
    this.#handsets = handsetsOf(fleet);
    this.nowMs = startMs;
  }

  /** One move at a time, or several presses at once. Whenever no button is down, a lull is added. */
  workOrderly(forMs: number, lullMs: () => number): void {
    const dice = this.#dice;
    let untilMs = this.nowMs + forMs;
    while (this.nowMs < untilMs) {
      if (this.#down.size === 0 && dice.chance(0.3)) {
        for (const name of dice.some(Object.keys(this.#fleet.users), 2, 3)) {
          this.#toggle(name);
          this.nowMs += dice.pick([0, 0, 1, 10, 25]);
        }
      } else {
        this.#move();
      }
      this.#pause();
      const idleMs = this.#down.size === 0 ? lullMs() : 0;
      this.nowMs += dice.below(20) + idleMs;
      untilMs += idleMs;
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
    const [caller, callee] = this.#dice.some(this.#handsets, 2, 2) as [string, string];
    if (this.#isFree(caller)) this.#do({ call: [caller, callee] });
  }

  letGo(): void {
    this.nowMs = Math.max(this.nowMs, ...this.#freeAtMs.values());
    if (this.#down.size > 0) this.#do({ release: [...this.#down] });
    this.#down.clear();
  }

  /** Everyone talks in turn, to show that no handset and no floor is left wedged. */
  closingRound(): void {
    const pause = (): void => this.#pause();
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
    if (!this.#isFree(name)) return;
    // A thumb that is on a screen cannot work that screen too.
    const hasHand = !this.#down.has(name) || boardOf(this.#fleet, name).pttKind === undefined;
    if (hasHand && dice.chance(0.07)) this.#runErrand(name);
    else if (own.length > 1 && dice.chance(0.25)) this.#do({ select: { [name]: dice.pick(own) } });
    else if (privateCalls && dice.chance(0.1)) this.dial();
    else if (privateCalls && dice.chance(0.05)) this.#do({ hangUp: name });
    else if (dice.chance(0.13)) this.#do({ callType: { [name]: dice.pick(CALL_TYPES) } });
    else if (dice.chance(0.08)) {
      this.#do({ choose: { [name]: dice.pick(["overriding", "overriding", "default"]) } });
    } else {
      // Leaning towards a press makes for contention.
      const [first, second] = dice.some(Object.keys(users), 2, 2) as [string, string];
      this.#toggle(this.#down.has(first) && dice.chance(0.5) ? second : first);
    }
  }

  #runErrand(name: string): void {
    const { steps, doneAtMs } = drawErrand(this.#dice, this.#fleet, name, this.nowMs);
    this.steps.push(...steps);
    this.#effectAtMs = doneAtMs;
    this.#freeAtMs.set(name, doneAtMs + ONLY_BUTTON_GAP_MS);
  }

  #isFree(name: string): boolean {
    return this.nowMs >= (this.#freeAtMs.get(name) ?? 0);
  }

  #pause(): void {
    this.nowMs = Math.max(this.nowMs, this.#effectAtMs) + ORDERLY_GAP_MS;
  }

  #toggle(name: string): void {
    if (!this.#isFree(name)) return;
    if (boardOf(this.#fleet, name).pttKind === "only") {
      this.#effectAtMs = this.nowMs + (this.#down.has(name) ? 0 : ONLY_BUTTON_MS);
      this.#freeAtMs.set(name, this.nowMs + ONLY_BUTTON_GAP_MS);
    }
    const wasDown = this.#down.delete(name);
    if (!wasDown) this.#down.add(name);
    else if (boardOf(this.#fleet, name).pttKind === "touch")
      this.#freeAtMs.set(name, this.nowMs + REACH_MS);
    this.#do(wasDown ? { release: name } : { press: name });
  }

  #do(action: Options): void {
    this.steps.push(step(this.nowMs, action));
  }
}
