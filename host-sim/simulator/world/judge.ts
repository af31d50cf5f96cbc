import type { Shows } from "../../../hal/ports/display.js";
import type { Outcome } from "../report/run-record.js";
import type { Expectation } from "../scenario/scenario.js";
import type { UserRadio } from "./user-radio.js";

/** What users see and hear at one moment. */
export interface Scene {
  readonly nowMs: number;
  allRadios(): UserRadio[];
  radio(name: string): UserRadio;
  callOf(name: string): string | undefined;
  heardBy(name: string): string[];
}

export function isTalking(shows: Shows): boolean {
  return shows === "talking" || shows === "talking-overridden";
}

/** Holds the world, as its users see and hear it now, to an expectation. */
export function judge(expect: Expectation, world: Scene, line = 0): Outcome[] {
  const atMs = world.nowMs;
  const outcomes: Outcome[] = [];
  const add = (outcome: Omit<Outcome, "atMs" | "line" | "passed">): void => {
    const passed = JSON.stringify(outcome.seen) === JSON.stringify(outcome.expected);
    outcomes.push({ atMs, line, ...outcome, passed });
  };
  if (expect.talking !== undefined) {
    const names = world
      .allRadios()
      .filter(({ shows }) => isTalking(shows))
      .map(({ user }) => user.name);
    add({ kind: "talking", expected: expect.talking, seen: inOrderOf(expect.talking, names) });
  }
  if (expect.queued !== undefined) {
    const names = world
      .allRadios()
      .filter(({ shows }) => shows === "queued")
      .sort((a, b) => (a.queuePosition ?? Number.MAX_VALUE) - (b.queuePosition ?? Number.MAX_VALUE))
      .map(({ user }) => user.name);
    const callOf = (name: string): string | undefined => world.callOf(name);
    add({
      kind: "queued",
      expected: expect.queued,
      seen: interleaved(expect.queued, names, callOf),
    });
  }
  if (expect.dozing !== undefined) {
    const dozers = world.allRadios().filter(({ board }) => board.powerState === "dozing");
    const names = dozers.map(({ user }) => user.name);
    add({ kind: "dozing", expected: expect.dozing, seen: inOrderOf(expect.dozing, names) });
  }
  for (const [user, expected] of expect.hears ?? []) {
    add({ kind: "hears", user, expected, seen: inOrderOf(expected, world.heardBy(user)) });
  }
  for (const [user, expected] of expect.shows ?? []) {
    add({ kind: "shows", user, expected, seen: world.radio(user).shows });
  }
  for (const [user, expected] of expect.light ?? []) {
    add({ kind: "light", user, expected, seen: world.radio(user).board.light?.signal ?? "idle" });
  }
  return outcomes;
}

/** For lists whose order means nothing. */
function inOrderOf(expected: readonly string[], seen: readonly string[]): string[] {
  return [
    ...expected.filter((name) => seen.includes(name)),
    ...seen.filter((name) => !expected.includes(name)),
  ];
}

/** Each call has a queue of its own, so only the order within a call can be wrong. */
function interleaved(
  expected: readonly string[],
  seen: readonly string[],
  callOf: (name: string) => string | undefined,
): string[] {
  const rest = [...seen];
  const ordered = expected.flatMap((name) => {
    const index = rest.findIndex((other) => callOf(other) === callOf(name));
    return index < 0 ? [] : rest.splice(index, 1);
  });
  return [...ordered, ...rest];
}
