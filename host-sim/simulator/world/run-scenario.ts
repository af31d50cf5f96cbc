import { type Layer, layerOf } from "../report/draw/sequence.js";
import type { Message, Outcome, RunRecord } from "../report/run-record.js";
import type { Scenario } from "../scenario/scenario.js";
import type { CipherTap } from "./cipher-tap.js";
import { type DelayHandler, Ears } from "./ears/ears.js";
import { type Engine, NODE_ENGINE } from "./engine.js";
import { Journal } from "./journal.js";
import { judge } from "./judge.js";
import { MessageLog } from "./message-log.js";
import { World } from "./world.js";
import type { WorldObserver } from "./world-observer.js";

/** Each layer of the chart has its own limit, so that chatter cannot crowd out floor control. */
const MAX_MESSAGES: Readonly<Record<Layer, number>> = {
  main: 20_000,
  sip: 3000,
  ack: 3000,
  repeat: 3000,
};
const PROGRESS_STEP_MS = 100;

export interface RunOptions {
  readonly engine?: Engine;
  readonly observers?: readonly WorldObserver[];
  /** Called at time 0, for a test that wants more of the world than a scenario can say. */
  readonly prepare?: (world: World) => void;
  /** For an observer that reads encrypted messages too. */
  readonly tap?: CipherTap;
  readonly onProgress?: (nowMs: number) => void;
  readonly onDelay?: DelayHandler;
}

/** Runs a scenario to its end in virtual time. It touches no file. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): RunRecord {
  const { engine = NODE_ENGINE, observers = [] } = options;
  const { name, fleet, seed, durationMs } = scenario;
  const journal = new Journal(fleet);
  const ears = new Ears(fleet);
  ears.onDelay = options.onDelay;
  const expectations: Outcome[] = [];
  const messages: Message[] = [];
  const room = { ...MAX_MESSAGES };
  let messagesLeftOut = 0;
  const log = new MessageLog((message) => {
    if (room[layerOf(message)]-- > 0) messages.push(message);
    else messagesLeftOut++;
  }, options.tap);
  const world = new World(scenario, {
    engine,
    crypto: log.crypto,
    observers: [journal, ears, log, ...observers],
  });
  const advanceTo = (atMs: number): void => {
    const untilMs = Math.round(atMs);
    do {
      world.advanceTo(Math.min(untilMs, world.nowMs + PROGRESS_STEP_MS));
      options.onProgress?.(world.nowMs);
    } while (world.nowMs < untilMs);
  };
  try {
    options.prepare?.(world);
    for (const { atMs, line, action } of scenario.steps) {
      advanceTo(atMs);
      if (action.do === "expect") expectations.push(...judge(action.expect, world, ears, line));
      else world.apply(action);
    }
    advanceTo(durationMs);
  } finally {
    world.close();
  }
  return {
    name,
    seed,
    engine: engine.name,
    durationMs,
    passed: expectations.every(({ passed }) => passed),
    nodes: world.nodes,
    timeline: journal.timeline,
    presses: journal.presses,
    incidents: journal.incidents,
    expectations,
    messages,
    messagesLeftOut,
    accessTime: journal.accessTime.summary(),
    mouthToEar: ears.mouthToEar.summary(),
  };
}
