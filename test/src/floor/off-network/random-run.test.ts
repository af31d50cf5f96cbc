import test from "ava";
import { BROKEN } from "./broken.js";
import { randomRun } from "./random-run.js";

const SEEDS = Number(process.env.KEYUP_FLOOR_SEEDS ?? 1000);

function firstFault(seeds, options) {
  for (let seed = 1; seed <= seeds; seed++) {
    const { fault } = randomRun(seed, options);
    if (fault) return `${fault}, seed ${seed}`;
  }
  return undefined;
}

test(`eight handsets keep the rules in ${SEEDS} runs with up to 25 % loss`, (t) => {
  t.is(firstFault(SEEDS, {}), undefined);
});

test("with no loss there are never two talkers, even for an instant", (t) => {
  t.is(firstFault(SEEDS / 4, { perfect: true }), undefined);
});

for (const [name, { states, fault }] of Object.entries(BROKEN)) {
  test(`the runs catch a machine in which ${name}`, (t) => {
    t.regex(firstFault(SEEDS, { states }) ?? "", fault);
  });
}
