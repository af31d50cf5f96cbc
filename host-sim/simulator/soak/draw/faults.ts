import type { Dice } from "./dice.js";
import { type DraftFleet, handsetsOf, ms, type Options, step } from "./draft.js";

/** A fault as the step that starts it and, unless it ends by itself, the step that ends it. */
type Fault = readonly [start: Options, end?: Options];

export const RANGE = "150m";
const CLEAN = { jitter: 0, loss: 0, burst: 1, duplicate: 0, bunch: 0 };
const LENGTHS_MS = [60, 150, 400, 1000, 2000, 4500, 12_000];

/** When faults may happen, and when the users do things. */
export interface Season {
  readonly fromMs: number;
  readonly untilMs: number;
  readonly movesAtMs: readonly number[];
}

/** A few faults, which may overlap. All are over by the end of the season. */
export function drawFaults(
  dice: Dice,
  fleet: DraftFleet,
  delayMs: number,
  season: Season,
): Options[] {
  const { fromMs, untilMs, movesAtMs } = season;
  return Array.from({ length: dice.between(1, 5) }).flatMap(() => {
    // Races are where a fault meets the messages of a move in flight.
    const nearMoveMs = dice.pick(movesAtMs) + dice.between(-5, 4 * delayMs);
    const atMs = Math.min(
      dice.chance(0.5) ? nearMoveMs : dice.between(fromMs, untilMs),
      untilMs - 1,
    );
    const forMs = Math.min(dice.pick(LENGTHS_MS) + dice.below(50), untilMs - atMs);
    const [start, end] = drawFault(dice, fleet, delayMs, forMs);
    // A fault that lasts for the whole conversation leaves the most to mend.
    const isLasting = end && dice.chance(start.network ? 0.6 : 0.2);
    if (isLasting) return [step(fromMs, start), step(untilMs, end)];
    return end ? [step(atMs, start), step(atMs + forMs, end)] : [step(atMs, start)];
  });
}

function drawFault(dice: Dice, fleet: DraftFleet, delayMs: number, forMs: number): Fault {
  const users = Object.keys(fleet.users);
  const handsets = handsetsOf(fleet);
  const groups = Object.values(fleet.groups);
  const isDirect = dice.pick(groups).mode === "off-network";
  const hasIwf = handsets.length < users.length || groups.some(({ home }) => home === "iwf");
  const kinds = ["link", "link", "link", "cut", "block", "stall", "roam", "boot", "boot"];
  kinds.push(isDirect ? "range" : "nat");
  if (handsets.length < users.length) kinds.push("gateway", "gateway");
  switch (dice.pick(kinds)) {
    case "range": {
      // At 200 m a handset still reaches those at 100 m, who reach everyone.
      const at = (places: readonly number[]): Options => ({
        move: Object.fromEntries(handsets.map((name) => [name, [dice.pick(places), 0]])),
      });
      return [at([0, 100, 200, 1000]), at([0, 100])];
    }
    case "nat":
      return [{ nat: dice.pick(handsets) }];
    case "gateway":
      return dice.pick<Fault>([
        [{ gateway: { bunch: ms(dice.pick([60, 180, 360])) } }, { gateway: { bunch: 0 } }],
        [{ gateway: { stall: ms(Math.min(forMs, 1200)) } }],
        [{ gateway: { losesEnd: true } }, { gateway: { losesEnd: false } }],
      ]);
    case "link":
      return [{ network: drawLink(dice) }, { network: { ...CLEAN, delay: ms(delayMs) } }];
    case "cut": {
      const names = dice.some(users, 1, 2);
      return [{ cut: names }, { restore: names }];
    }
    case "block": {
      const ends = dice.some(isDirect ? handsets : ["server", dice.pick(handsets)], 2, 2);
      return [{ block: ends }, { unblock: ends }];
    }
    case "stall":
      return [{ stall: ms(Math.min(forMs, 1200)) }];
    case "roam":
      return [{ roam: { [dice.pick(handsets)]: ms(forMs) } }];
    default: {
      const wired = hasIwf ? ["server", "iwf"] : ["server"];
      return [{ restart: dice.pick(dice.chance(isDirect ? 0.1 : 0.6) ? wired : users) }];
    }
  }
}

function drawLink(dice: Dice): Options {
  return {
    loss: `${dice.pick([0, 0, 2, 10, 20, 35, 50])}%`,
    ...dice.maybe(0.4, { burst: dice.pick([2, 5, 15]) }),
    ...dice.maybe(0.6, { jitter: ms(dice.pick([10, 30, 80, 200])) }),
    ...dice.maybe(0.4, { duplicate: `${dice.pick([5, 20, 50])}%` }),
    ...dice.maybe(0.2, { delay: ms(dice.pick([40, 80, 150])) }),
    ...dice.maybe(0.15, { bunch: ms(dice.pick([30, 102])) }),
  };
}
