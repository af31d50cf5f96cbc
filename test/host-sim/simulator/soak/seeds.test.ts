import test from "ava";
import { BOARD_NAMES } from "../../../../host-sim/fleet/board-models.js";
import { GESTURE_NAMES } from "../../../../host-sim/simulator/board/gestures.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { MODES } from "../../../../host-sim/simulator/soak/draw/fleet.js";
import { drawScenario, kindOf } from "../../../../host-sim/simulator/soak/draw/scenario.js";

const SEEDS = Array.from({ length: 252 }, (_, index) => index + 1);

for (const mode of MODES) {
  test(`the fixed seeds break no rule: ${mode}`, (t) => {
    for (const seed of SEEDS.filter((it) => kindOf(it).mode === mode)) {
      t.is(firstViolation(scenarioFrom(drawScenario(seed))), undefined, `seed ${seed}`);
    }
  });
}

test("the fixed seeds use every fault, move and option", (t) => {
  const text = JSON.stringify(SEEDS.map(drawScenario));
  const faults = ["loss", "burst", "duplicate", "jitter", "bunch", "block", "cut", "stall", "roam"];
  const moves = ["drift", "select", "call", "hangUp", "callType", "choose"];
  const options = ["key", "receiveOnly", "mayOverride", "talkLimit", "queue", "callTypes"];
  faults.push("nat", "move", "losesEnd");
  moves.push("tap", "gesture");
  options.push("mayDeclare", "mayCall", "priorities", "timeLimit", "timers");
  const pairs = [
    ...BOARD_NAMES.map((board) => `"board":"${board}"`),
    ...GESTURE_NAMES.map((gesture) => `:"${gesture}"}`),
    '"gateway":{"bunch"',
    '"gateway":{"stall"',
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
