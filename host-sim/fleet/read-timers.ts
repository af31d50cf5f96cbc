import { OFF_NETWORK_TIMERS } from "../../src/floor/off-network/timers.js";
import { PARTICIPANT_TIMERS, SERVER_TIMERS } from "../../src/floor/timers.js";
import type { TimerOverrides } from "../../src/settings.js";
import type { Entry } from "../files/yaml/entry.js";
import { time, wholeNumber } from "../files/yaml/quantities.js";
import type { Value } from "../files/yaml/values.js";

export const TIMER_DEFAULTS: TimerOverrides = {
  ...PARTICIPANT_TIMERS,
  ...SERVER_TIMERS,
  ...OFF_NETWORK_TIMERS,
};
const MAX_TIMER_MS = 24 * 3_600_000;
const COUNT = wholeNumber(1, 1000);
const PERIOD = time(1, MAX_TIMER_MS);
const PERIOD_OR_ZERO = time(0, MAX_TIMER_MS);
/** An announcement gives its refresh interval in 16 bits. */
const REFRESH_INTERVAL = time(1, 0xffff);

const IS_TALK_LIMIT = "it follows talkLimit, of a group or of privateCalls";
const NEVER_RUNS = "Keyup does not run this timer";
/** The standard's other timers. The nearest name would be a timer that does something else. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    ["T2", "T12", "T206", "T207", "talkLimit"].map((it) => [it, IS_TALK_LIMIT]),
  ),
  ...Object.fromEntries(["T9", "T132", "TFG4", "TFG5", "TFG6"].map((it) => [it, NEVER_RUNS])),
  T11: "it follows T1",
  TFG12: "it follows TFG11",
  CFG12: "it follows CFG11",
  TFG14: "it follows TFG13",
};

/** The standard starts each counter's name with C, and ours end in Count. */
export function isCounter(name: string): boolean {
  return name.startsWith("C") || name.endsWith("Count");
}

export function readTimers(entry: Entry | undefined): TimerOverrides {
  const timers: Record<string, number> = {};
  for (const [name, field] of Object.entries(
    entry?.fields(Object.keys(TIMER_DEFAULTS), [], ELSEWHERE) ?? {},
  )) {
    const amount = field?.as(
      schemaFor(name).refine(Number.isInteger, "must be whole milliseconds"),
    );
    if (amount !== undefined) timers[name] = amount;
  }
  return timers;
}

function schemaFor(name: string): Value<number> {
  if (isCounter(name)) return COUNT;
  if (name === "TFG2") return REFRESH_INTERVAL;
  // Where 0 has no meaning of its own, it would repeat a message without pause.
  return TIMER_DEFAULTS[name] === 0 || name === "grantLapse" ? PERIOD_OR_ZERO : PERIOD;
}
