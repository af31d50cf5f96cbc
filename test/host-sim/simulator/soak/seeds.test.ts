import test from "ava";
import { BOARD_NAMES } from "../../../../host-sim/fleet/board-models.js";
import { GESTURE_NAMES } from "../../../../host-sim/simulator/board/gestures.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { MODES } from "../../../../host-sim/simulator/soak/draw/fleet.js";
import { drawScenario, kindOf } from "../../../../host-sim/simulator/soak/draw/scenario.js";
import { Conditions } from "../../../../host-sim/simulator/soak/observe/conditions.js";
import { toneOf } from "../../../../host-sim/simulator/soak/observe/sound.js";

const SEEDS = Array.from({ length: 252 }, (_, index) => index + 1);

for (const mode of MODES) {
  test(`the fixed seeds break no rule: ${mode}`, (t) => {
    for (const seed of SEEDS.filter((it) => kindOf(it).mode === mode)) {
      t.is(firstViolation(scenarioFrom(drawScenario(seed))), undefined, `seed ${seed}`);
    }
  });
}

const ONCE_MISJUDGED = [319828, 322915, 323255, 325636, 326020, 338904, 402771];

test("seeds in which the handsets are right by a narrow margin break no rule", (t) => {
  for (const seed of ONCE_MISJUDGED)
    t.is(firstViolation(scenarioFrom(drawScenario(seed))), undefined, `seed ${seed}`);
});

test("a radio that was keyed when the IWF restarted is checked again from its next press", (t) => {
  const radio = { radio: "lmr" };
  const scenario = scenarioFrom({
    fleet: {
      users: { truck: radio, tower: radio },
      groups: { ops: { members: ["truck", "tower"] } },
    },
    voices: { truck: { tone: toneOf(0) }, tower: { tone: toneOf(1) } },
    steps: [
      { at: "2s", press: "tower" },
      { at: "3s", restart: "iwf" },
      { at: "12s", release: "tower" },
      { at: "13s", press: "tower" },
    ],
  });
  const conditions = new Conditions(scenario);
  t.deepEqual([conditions.isCalm(11_000), conditions.isCalm(13_000)], [false, true]);
  t.is(firstViolation(scenario), undefined);
});

test("a talker may give way to the rank in packets that were held up", (t) => {
  const scenario = scenarioFrom({
    fleet: {
      callTypes: ["imminent-peril", "normal"],
      users: { ana: {}, ben: { priority: 10 } },
      groups: { site: { members: ["ana", "ben"], mode: "off-network" } },
    },
    voices: { ana: { tone: toneOf(0) }, ben: { tone: toneOf(1) } },
    steps: [
      { at: "5034ms", press: "ben" },
      { at: "5146ms", stall: "1.2s" },
      { at: "5146ms", press: "ana" },
      { at: "5770ms", callType: { ben: "imminent-peril" } },
    ],
  });
  t.is(firstViolation(scenario), undefined);
});

test("a tap of PTT that a restart cuts short does not hide the next press", (t) => {
  const scenario = scenarioFrom({
    fleet: { users: { ben: {} }, groups: { ops: { members: ["ben"] } } },
    voices: { ben: { tone: toneOf(0) } },
    steps: [
      { at: "2000ms", tap: { ben: "ptt" } },
      { at: "2010ms", restart: "ben" },
      { at: "2500ms", press: "ben" },
    ],
  });
  t.is(firstViolation(scenario), undefined);
});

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
