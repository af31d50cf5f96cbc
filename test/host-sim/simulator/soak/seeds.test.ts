import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import {
  readScenario,
  scenarioFrom,
} from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { MODES } from "../../../../host-sim/simulator/soak/draw/fleet.js";
import { drawScenario, kindOf } from "../../../../host-sim/simulator/soak/draw/scenario.js";

const SEEDS = Array.from({ length: 252 }, (_, index) => index + 1);
const FOUND = fileURLToPath(new URL("found/", import.meta.url));

for (const mode of MODES) {
  test(`the fixed seeds break no rule: ${mode}`, (t) => {
    for (const seed of SEEDS.filter((it) => kindOf(it).mode === mode)) {
      t.is(firstViolation(scenarioFrom(drawScenario(seed))), undefined, `seed ${seed}`);
    }
  });
}

for (const file of readdirSync(FOUND)) {
  test(`a fault that the soak found stays mended: ${file}`, (t) => {
    t.is(firstViolation(readScenario(FOUND + file)), undefined);
  });
}

test("the fixed seeds use every fault, move and option", (t) => {
  const text = JSON.stringify(SEEDS.map(drawScenario));
  const faults = ["loss", "burst", "duplicate", "jitter", "bunch", "block", "cut", "stall", "roam"];
  const moves = ["drift", "select", "call", "hangUp", "callType", "choose"];
  const options = ["key", "receiveOnly", "mayOverride", "talkLimit", "queue", "callTypes"];
  const pairs = [
    ...["server", "iwf", "ana"].map((node) => `"restart":"${node}"`),
    ...["mcptt", "iwf"].flatMap((at) => [true, false].map((on) => `"home":"${at}","filter":${on}`)),
    ...["revoke", "dual", "none"].map((mode) => `"privateCalls":{"override":"${mode}"`),
    '"duplex":"full"',
    '"recorder"',
  ];
  const wanted = [...[...faults, ...moves, ...options].map((key) => `"${key}":`), ...pairs];
  t.deepEqual(
    wanted.filter((part) => !text.includes(part)),
    [],
  );
});
