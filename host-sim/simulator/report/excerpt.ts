// A report stays small however long the run or large the fleet. These choose what it keeps.
import type { NodeInfo, Outcome, RunRecord } from "./run-record.js";

const SAMPLE_LISTENERS = 4;

export function failuresOf(record: RunRecord): Outcome[] {
  return record.expectations.filter((outcome) => !outcome.passed);
}

export function usersOf(record: RunRecord): NodeInfo[] {
  return record.nodes.filter(({ kind }) => kind === "handset" || kind === "lmr");
}

/** Of too many users: those in a failed expectation, those who pressed, then a few listeners. */
export function notableUsers(record: RunRecord, limit: number): NodeInfo[] {
  const users = usersOf(record);
  if (users.length <= limit) return users;
  const byName = new Map(users.map((user) => [user.name, user]));
  const names = [
    ...failuresOf(record).flatMap(({ user, expected, seen }) => [user, expected, seen].flat()),
    ...record.presses.map(({ user }) => user),
  ];
  const notable = new Set(names.flatMap((name) => byName.get(name ?? "") ?? []));
  const listeners = users.filter((user) => !notable.has(user)).slice(0, SAMPLE_LISTENERS);
  return [...notable, ...listeners].slice(0, limit);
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
