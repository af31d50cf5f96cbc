// The wording that the page and the terminal share.
import { counted, listed } from "./draw/words.js";
import { failuresOf } from "./excerpt.js";
import type { Outcome, RunRecord } from "./run-record.js";

const MAX_NAMES = 20;

/** Such as "cy hears" or "queued". */
export function subjectOf({ user, kind }: Outcome): string {
  return user === undefined ? kind : `${user} ${kind}`;
}

export function valueText(value: Outcome["seen"]): string {
  return typeof value === "string" ? value : listed(value, MAX_NAMES);
}

export function tallyOf(record: RunRecord): string {
  const total = record.expectations.length;
  const failed = failuresOf(record).length;
  if (total === 0) return "no expectations";
  if (failed === 0) return `${counted(total, "expectation")} held`;
  return `${failed.toLocaleString("en-US")} of ${counted(total, "expectation")} failed`;
}

export function msText(valueMs: number | undefined): string {
  return valueMs === undefined ? "none" : `${Number(valueMs.toFixed(1))} ms`;
}
