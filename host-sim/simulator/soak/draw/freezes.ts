import type { Dice } from "./dice.js";
import { type DraftFleet, handsetsOf, ms, type Options, step, timeOf } from "./draft.js";
import type { Season } from "./faults.js";

const LENGTHS_MS = [30, 30, 30, 80, 250, 700, 2000];
/** A press or a release has taken effect this soon, and a gesture this late. */
const AFTER_PTT_MS = 250;
const AFTER_OTHER_MS = 4000;

/**
 * Stalls of handsets' scripts. None falls on a user's own move, since a board that is frozen can
 * miss a tap, and the checkers would no longer know what the user had asked for.
 */
export function drawFreezes(
  dice: Dice,
  fleet: DraftFleet,
  { fromMs, untilMs }: Season,
  steps: readonly Options[],
): Options[] {
  const freezes: Options[] = [];
  for (let tries = dice.pick([0, 0, 3, 8]); tries > 0; tries--) {
    const [user, forMs] = [dice.pick(handsetsOf(fleet)), dice.pick(LENGTHS_MS)];
    const atMs = dice.between(fromMs, untilMs);
    const meets = (other: Options): boolean => {
      const afterMs = other.press || other.release ? AFTER_PTT_MS : AFTER_OTHER_MS;
      const isNear = timeOf(other) < atMs + forMs + AFTER_PTT_MS && timeOf(other) + afterMs > atMs;
      return isNear && JSON.stringify(other).includes(JSON.stringify(user));
    };
    if (atMs + forMs > untilMs || [...steps, ...freezes].some(meets)) continue;
    freezes.push(step(atMs, { freeze: { [user]: ms(forMs) } }));
  }
  return freezes;
}
