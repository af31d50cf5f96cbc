import { type Layer, layerOf } from "../report/draw/sequence.js";
import type { Message, Outcome, RunRecord } from "../report/run-record.js";
import type { Scenario, Step } from "../scenario/scenario.js";
import { AwakeShare } from "./awake-share.js";
import type { CipherTap } from "./cipher-tap.js";
import { type DelayHandler, Ears } from "./ears/ears.js";
import { type Engine, NODE_ENGINE } from "./engine.js";
import { byTime, InOrder } from "./in-order.js";
import { Journal } from "./journal.js";
import { judge } from "./judge.js";
import { MessageLog } from "./message-log.js";
import { type Part, Parts, radioOf } from "./parts.js";
import { Tally } from "./tally.js";
import { World } from "./world.js";
import type { WorldObserver } from "./world-observer.js";

/** Each layer of the chart has its own limit, so that chatter cannot crowd out floor control. */
const MAX_MESSAGES: Readonly<Record<Layer, number>> = {
  main: 20_000,
  sip: 3000,
  ack: 3000,
  repeat: 3000,
};
/** No part of a run gets further ahead of another than this. */
const SLICE_MS = 500;

export interface RunOptions {
  readonly engine?: Engine;
  readonly observers?: readonly WorldObserver[];
  /** Called at time 0, for a test that wants more of the world than a scenario can say. */
  readonly prepare?: (world: World) => void;
  /** For an observer that reads encrypted messages too. */
  readonly tap?: CipherTap;
  /** The users of each part, from `splitOf`. Observers then hear from one part after another. */
  readonly split?: readonly ReadonlySet<string>[];
  /** Called whenever every part has reached the same time. */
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
    run.close();
  }
  return run.record(scenario.durationMs);
}

/** A scenario's world, with all that watches it for the record. The caller brings the steps. */
export class Run {
  /** The first part, if the run is split. */
  readonly world: World;
  readonly #scenario: Scenario;
  readonly #options: RunOptions;
  readonly #journal: Journal;
  readonly #parts: Parts;
  readonly #awake = new AwakeShare();
  readonly #mouthToEar = new Tally();
  readonly #expectations: Outcome[] = [];
  readonly #messages: Message[] = [];
  readonly #unsorted: InOrder<Message>;
  #messagesLeftOut = 0;
  #sliceEndMs = SLICE_MS;

  constructor(scenario: Scenario, options: RunOptions) {
    const room = { ...MAX_MESSAGES };
    this.#unsorted = new InOrder((message) => {
      if (room[layerOf(message)]-- > 0) this.#messages.push(message);
      else this.#messagesLeftOut++;
    });
    this.#scenario = scenario;
    this.#options = options;
    this.#journal = new Journal(scenario.fleet);
    const parts = (options.split ?? [undefined]).map((only, index) => this.#newPart(only, index));
    this.world = (parts[0] as Part).world;
    this.#parts = new Parts(parts, scenario.fleet.users.keys());
  }

  advanceTo(atMs: number): void {
    this.#moveTo(atMs);
    this.#catchUp();
  }

  take({ atMs, line, action }: Step): void {
    this.#moveTo(atMs);
    if (action.do !== "expect") this.#parts.apply(action);
    else this.#expectations.push(...judge(action.expect, this.#parts, line));
  }

  close(): void {
    this.#parts.close();
  }

  record(durationMs: number): RunRecord {
    this.#unsorted.flush();
    const { timeline, presses, incidents, accessTime } = this.#journal;
    const users = [...this.#scenario.fleet.users.keys()];
    return {
      name: this.#scenario.name,
      seed: this.#scenario.seed,
      engine: (this.#options.engine ?? NODE_ENGINE).name,
      durationMs,
      passed: this.#expectations.every(({ passed }) => passed),
      nodes: this.world.nodes,
      timeline: timeline.toSorted(byTime),
      presses,
      incidents,
      expectations: this.#expectations,
      messages: this.#messages,
      messagesLeftOut: this.#messagesLeftOut,
      accessTime: accessTime.summary(),
      mouthToEar: this.#mouthToEar.summary(),
      awakeShare: Object.fromEntries(users.map((it) => [it, this.#awake.of(it, durationMs)])),
    };
  }

  #newPart(only: ReadonlySet<string> | undefined, index: number): Part {
    const { engine, observers = [], tap, onDelay } = this.#options;
    const log = new MessageLog((message) => this.#unsorted.add(message), tap);
    const ears = new Ears(this.#scenario.fleet, this.#mouthToEar);
    ears.onDelay = onDelay;
    const journal: WorldObserver = {
      shows: (...news) => this.#journal.shows(...news),
      // What every part is given is written down once.
      action: (action, atMs) => {
        if (index === 0 || radioOf(action) !== undefined) this.#journal.action(action, atMs);
      },
    };
    const world = new World(this.#scenario, {
      ...{ engine, only, crypto: log.crypto },
      observers: [journal, ears, this.#awake, log, ...observers],
    });
    return { world, ears };
  }

  #moveTo(atMs: number): void {
    const untilMs = Math.round(atMs);
    for (; this.#sliceEndMs <= untilMs; this.#sliceEndMs += SLICE_MS) {
      this.#parts.nowMs = this.#sliceEndMs;
      this.#catchUp();
    }
    this.#parts.nowMs = Math.max(this.#parts.nowMs, untilMs);
  }

  #catchUp(): void {
    this.#parts.catchUp();
    this.#unsorted.flush();
    this.#options.onProgress?.(this.#parts.nowMs);
  }
}
