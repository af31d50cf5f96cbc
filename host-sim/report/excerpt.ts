// A report stays small however long the run or large the fleet. These choose what it keeps.
import type { NodeInfo, Outcome, RunRecord } from "./run-record.js";

export function failuresOf(record: RunRecord): Outcome[] {
  return record.expectations.filter((outcome) => !outcome.passed);
}

export function usersOf(record: RunRecord): NodeInfo[] {
  return record.nodes.filter(({ kind }) => kind === "handset" || kind === "lmr");
}

/** Users in a failed expectation come before those who pressed, and those before listeners. */
export function notableUsers(record: RunRecord, limit: number): NodeInfo[] {
  const users = usersOf(record);
  const known = new Set(users.map(({ name }) => name));
  const byInterest = new Set([
    ...failuresOf(record).flatMap(({ user, expected, seen }) => [user, expected, seen].flat()),
    ...record.presses.map(({ user }) => user),
    ...known,
  ]);
  const kept = new Set([...byInterest].filter((name) => known.has(name ?? "")).slice(0, limit));
  return users.filter(({ name }) => kept.has(name));
}

/** At most `limit` neighbours from a list in time order: those around the first failure, if any. */
export function excerpt<T>(
  record: RunRecord,
  items: readonly T[],
  limit: number,
  timeOf: (item: T) => number,
): T[] {
  const focusMs = record.expectations.find((outcome) => !outcome.passed)?.atMs ?? 0;
  const upToFocus = items.findLastIndex((item) => timeOf(item) <= focusMs) + 1;
  // What led up to a failure tells more than what followed it.
  const start = Math.max(0, Math.min(upToFocus - Math.ceil(limit * 0.75), items.length - limit));
  return items.slice(start, start + limit);
}
