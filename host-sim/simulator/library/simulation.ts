import { dirname } from "node:path";
import type { Screen, Shows } from "../../../hal/ports/display.js";
import { InputError } from "../../files/input-error.js";
import { MAX_DURATION_MS } from "../../files/limits.js";
import type { OnNote } from "../../files/yaml/read-file.js";
import { userNamed } from "../../fleet/names.js";
import { Cast } from "../scenario/cast.js";
import { readScenario, scenarioFrom, stepsFrom } from "../scenario/read-scenario.js";
import type { Scenario, Step } from "../scenario/scenario.js";
import { Run } from "../world/run-scenario.js";
import type { UserRadio } from "../world/user-radio.js";
import { Observation } from "./observation.js";
import { type Result, resultOf } from "./result.js";

/** A map as a fleet or scenario file would hold it. docs/files.md lists the keys. */
export type FileKeys = { readonly [key: string]: unknown };

export interface ScenarioFile extends FileKeys {
  /** The fleet, or the path of its file. */
  readonly fleet: FileKeys | string;
  readonly steps?: readonly FileKeys[];
}

export interface SimulationOptions {
  /** Where the paths in a scenario that is no file start from. The default is the current folder. */
  readonly folder?: string;
}

/**
 * Runs a scenario, or the scenario file at a path, to its end in virtual time. It writes nothing.
 * Throws an `InputError` that lists every mistake in it.
 */
export function simulate(scenario: ScenarioFile | string, options?: SimulationOptions): Result {
  return new Simulation(scenario, options).finish();
}

/** A fleet that is stepped by hand. Time stands still between calls. */
export class Simulation {
  readonly #scenario: Scenario;
  readonly #cast: Cast;
  readonly #seen = new Observation();
  readonly #notes = new Set<string>();
  readonly #note: OnNote = (note) => this.#notes.add(note);
  readonly #run: Run;
  #nextStep = 0;
  #result: Result | undefined;

  /** Powers every node on, at time 0. The scenario's own steps happen as their times come. */
  constructor(scenario: ScenarioFile | string, { folder = "." }: SimulationOptions = {}) {
    const isFile = typeof scenario === "string";
    this.#scenario = isFile
      ? readScenario(scenario, this.#note)
      : scenarioFrom(scenario, folder, this.#note);
    this.#cast = new Cast(this.#scenario.fleet, isFile ? dirname(scenario) : folder);
    this.#run = new Run(this.#scenario, { tap: this.#seen.tap, observers: [this.#seen] });
  }

  get nowMs(): number {
    return this.#run.world.nowMs;
  }

  advance(ms: number): this {
    if (typeof ms !== "number" || !(ms >= 0 && this.nowMs + ms <= MAX_DURATION_MS)) {
      const most = MAX_DURATION_MS - this.nowMs;
      throw new InputError(`advance takes a number of ms from 0 to ${most}, not ${ms}.`);
    }
    this.#advanceTo(this.nowMs + ms);
    return this;
  }

  /** Takes a step as a file would hold it, such as `{ press: "ana" }`: now, or at its `at`. */
  step(step: FileKeys): this {
    for (const next of stepsFrom({ at: "+0ms", ...step }, this.#cast, this.nowMs, this.#note)) {
      if (next.atMs < this.nowMs) {
        throw new InputError(`at: ${next.atMs}ms has passed, since it is now ${this.nowMs}ms.`);
      }
      this.#advanceTo(next.atMs);
      this.#run.take(next);
    }
    return this;
  }

  shows(user: string): Shows {
    return this.#radioOf(user).shows;
  }

  /** Undefined for an LMR radio. For a board with no screen, what one would show. */
  screen(user: string): Screen | undefined {
    return this.#radioOf(user).board.screen;
  }

  /** Runs what is left of the scenario, powers the radios off, and gives all that happened. */
  finish(): Result {
    if (this.#result) return this.#result;
    const endMs = Math.max(this.nowMs, this.#scenario.durationMs);
    this.#advanceTo(endMs);
    this.#run.close();
    this.#result = resultOf(this.#run.record(endMs), this.#seen, this.#scenario.fleet, [
      ...this.#notes,
    ]);
    return this.#result;
  }

  #advanceTo(untilMs: number): void {
    if (this.#result) throw new InputError("The simulation has finished.");
    const { steps } = this.#scenario;
    while ((steps[this.#nextStep]?.atMs ?? Infinity) <= untilMs) {
      this.#run.take(steps[this.#nextStep++] as Step);
    }
    this.#run.advanceTo(untilMs);
  }

  #radioOf(user: string): UserRadio {
    return this.#run.world.radio(userNamed(this.#scenario.fleet, user).name);
  }
}
