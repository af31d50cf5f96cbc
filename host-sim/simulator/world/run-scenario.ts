import { type Layer, layerOf } from "../report/draw/sequence.js";
import type { Message, Outcome, RunRecord } from "../report/run-record.js";
import type { Scenario, Step } from "../scenario/scenario.js";
import { AwakeShare } from "./awake-share.js";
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
  const run = new Run(scenario, options);
  try {
    options.prepare?.(run.world);
    for (const step of scenario.steps) run.take(step);
    run.advanceTo(scenario.durationMs);
  } finally {
    run.world.close();
  }
  return run.record(scenario.durationMs);
}

/** A scenario's world, with all that watches it for the record. The caller brings the steps. */
export class Run {
  readonly world: World;
  readonly #scenario: Scenario;
  readonly #options: RunOptions;
  readonly #journal: Journal;
  readonly #ears: Ears;
  readonly #awake = new AwakeShare();
  readonly #expectations: Outcome[] = [];
  readonly #messages: Message[] = [];
  #messagesLeftOut = 0;

  constructor(scenario: Scenario, options: RunOptions) {
    const { engine, observers = [] } = options;
    const room = { ...MAX_MESSAGES };
    const log = new MessageLog((message) => {
      if (room[layerOf(message)]-- > 0) this.#messages.push(message);
      else this.#messagesLeftOut++;
    }, options.tap);
    this.#scenario = scenario;
    this.#options = options;
    this.#journal = new Journal(scenario.fleet);
    this.#ears = new Ears(scenario.fleet);
    this.#ears.onDelay = options.onDelay;
    this.world = new World(scenario, {
      engine,
      crypto: log.crypto,
      observers: [this.#journal, this.#ears, this.#awake, log, ...observers],
    });
  }

  advanceTo(atMs: number): void {
    const { world } = this;
    const untilMs = Math.round(atMs);
    do {
      world.advanceTo(Math.min(untilMs, world.nowMs + PROGRESS_STEP_MS));
      this.#options.onProgress?.(world.nowMs);
    } while (world.nowMs < untilMs);
  }

  take({ atMs, line, action }: Step): void {
    this.advanceTo(atMs);
    if (action.do !== "expect") this.world.apply(action);
    else this.#expectations.push(...judge(action.expect, this.world, this.#ears, line));
  }

  record(durationMs: number): RunRecord {
    const { timeline, presses, incidents, accessTime } = this.#journal;
    const users = [...this.world.radios.keys()];
    return {
      name: this.#scenario.name,
      seed: this.#scenario.seed,
      engine: (this.#options.engine ?? NODE_ENGINE).name,
      durationMs,
      passed: this.#expectations.every(({ passed }) => passed),
      nodes: this.world.nodes,
      timeline,
      presses,
      incidents,
      expectations: this.#expectations,
      messages: this.#messages,
      messagesLeftOut: this.#messagesLeftOut,
      accessTime: accessTime.summary(),
      mouthToEar: this.#ears.mouthToEar.summary(),
      awakeShare: Object.fromEntries(users.map((it) => [it, this.#awake.of(it, durationMs)])),
    };
  }
}
