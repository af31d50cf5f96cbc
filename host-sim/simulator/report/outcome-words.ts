// The wording that the page and the terminal share.
import { counted, listed, timeText } from "./draw/words.js";
import { failuresOf } from "./excerpt.js";
import type { Outcome, RunRecord } from "./run-record.js";

const MAX_NAMES = 20;
/** From a press until its voice is in the loudspeakers, on a good network. */
const SETTLE_MS = 300;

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

/** The commonest slip in a first scenario is to look before a press has had its effect. */
export function tooSoonHint(record: RunRecord): string | undefined {
  const [first] = failuresOf(record);
  if (first === undefined) return undefined;
  const isRecent = (atMs = Infinity) => atMs <= first.atMs && first.atMs - atMs < SETTLE_MS;
  const press = record.presses.find(
    ({ atMs, releasedAtMs }) => isRecent(atMs) || isRecent(releasedAtMs),
  );
  if (press === undefined) return undefined;
  const move = isRecent(press.atMs) ? "press" : "release";
  return (
    `The expectation at ${timeText(first.atMs, 2)} may be too soon after ${press.user}'s ${move}: ` +
    `a change can take ${SETTLE_MS} ms to be seen and heard.`
  );
}

export function msText(valueMs: number | undefined): string {
  return valueMs === undefined ? "none" : `${Number(valueMs.toFixed(1))} ms`;
}
