import { DOZING_RECOVERY_MS, JOINED_BY_MS, RECOVERY_MS } from "../observe/conditions.js";
import { toneOf } from "../observe/sound.js";
import { Crew, ORDERLY_GAP_MS } from "./crew.js";
import { Dice } from "./dice.js";
import { type Draft, handsetsOf, ms, type Options, step, timeOf } from "./draft.js";
import { drawFaults, RANGE } from "./faults.js";
import { drawFleet, hasPrivateCalls, MODES, type Mode } from "./fleet.js";
import { drawFreezes } from "./freezes.js";

const PACES = ["orderly", "faulty", "hectic", "faulty", "orderly", "faulty", "faulty"] as const;

/** Any run of 42 seeds has every mode at every pace, since the two lists' lengths are coprime. */
export function kindOf(seed: number): { mode: Mode; pace: (typeof PACES)[number] } {
  return {
    mode: MODES[seed % MODES.length] as Mode,
    pace: PACES[seed % PACES.length] as (typeof PACES)[number],
  };
}

export function drawScenario(seed: number): Draft {
  const dice = new Dice(seed, "soak");
  const { mode, pace } = kindOf(seed);
  const fleet = drawFleet(dice, mode);
  const lulls = new Dice(seed, "lulls");
  const isSaving = lulls.chance(0.25);
  if (isSaving) fleet.power = "saving";
  // From just before a handset dozes until it has been round all its ports.
  const lullMs = (): number =>
    isSaving ? lulls.between(2000, lulls.pick([3500, 12_000, 35_000])) : 0;
  const delayMs = dice.pick([2, 10, 10, 10, 20]);
  const steps: Options[] = [];
  if (dice.chance(0.2)) {
    const drift = dice.some(handsetsOf(fleet), 1, 2).map((name) => {
      return [name, `${dice.pick([-500, -100, 100, 500])}ppm`];
    });
    steps.push(step(0, { drift: Object.fromEntries(drift) }));
  }

  if (dice.chance(0.2)) steps.push(step(0, { nat: dice.some(handsetsOf(fleet), 1) }));

  const crew = new Crew(dice, fleet, JOINED_BY_MS + ORDERLY_GAP_MS + lullMs());
  if (hasPrivateCalls(mode) && dice.chance(mode === "private" ? 0.8 : 0.2)) {
    crew.dial();
    crew.nowMs += ORDERLY_GAP_MS;
  }
  if (pace === "orderly") {
    crew.workOrderly(10_000, lullMs);
  } else {
    const untilMs = crew.nowMs + dice.pick([3000, 3000, 5000, 5000, 7000, 13_000]);
    const fromMs = dice.chance(0.15) ? 0 : JOINED_BY_MS;
    crew.workHectically(untilMs);
    const season = { fromMs, untilMs, movesAtMs: crew.steps.map(timeOf) };
    if (pace === "faulty") steps.push(...drawFaults(dice, fleet, delayMs, season));
    // Buttons stay down for a while on the mended link, or even until all must be well.
    crew.nowMs += dice.pick([0, 0, 1200, 1200, 1200, 1200, 1200, RECOVERY_MS + ORDERLY_GAP_MS]);
    crew.letGo();
    const wellAtMs =
      pace === "faulty" ? untilMs + (isSaving ? DOZING_RECOVERY_MS : RECOVERY_MS) : 0;
    crew.nowMs = Math.max(crew.nowMs, wellAtMs) + ORDERLY_GAP_MS + lullMs();
    crew.closingRound();
    if (pace === "faulty") {
      steps.push(
        ...drawFreezes(new Dice(seed, "freezes"), fleet, season, [...steps, ...crew.steps]),
      );
    }
  }
  return {
    fleet,
    seed,
    duration: ms(crew.nowMs),
    network: { delay: ms(delayMs), range: RANGE },
    voices: Object.fromEntries(
      Object.keys(fleet.users).map((name, index) => [name, { tone: toneOf(index) }]),
    ),
    steps: [...steps, ...crew.steps],
  };
}
