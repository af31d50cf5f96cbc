import type { Shows } from "../../../hal/ports/display.js";
import { counted, listed, timeText } from "./draw/words.js";
import { excerpt, failuresOf } from "./excerpt.js";
import { msText, subjectOf, tallyOf, tooSoonHint, valueText } from "./outcome-words.js";
import type { RunRecord, Summary, TimelineEntry } from "./run-record.js";

const MAX_LINES = 40;
const MAX_FAILURES = 20;
const MAX_NAMES = 6;
/** One floor event reaches its bystanders within about this long. */
const SAME_EVENT_MS = 150;
const WAITING: readonly (Shows | undefined)[] = [undefined, "no-service", "listening"];

interface Line {
  readonly atMs: number;
  readonly text: string;
}

/** A short timeline, the figures, the failures and the verdict. It ends without a newline. */
export function terminalReport(record: RunRecord): string {
  const lines = [...record.incidents.map(incidentLine), ...floorLines(record)].sort(
    (a, b) => a.atMs - b.atMs,
  );
  const shown = excerpt(record, lines, MAX_LINES, (line) => line.atMs);
  const before = shown[0] ? lines.indexOf(shown[0]) : 0;
  const failures = failuresOf(record);
  const hint = tooSoonHint(record);
  return [
    `${record.name}: ${timeText(record.durationMs, 1)}, seed ${record.seed}, on ${record.engine}`,
    ...leftOut(before, "earlier line"),
    ...shown.map(({ atMs, text }) => `${timeOf(atMs).padStart(10)}  ${text}`),
    ...leftOut(lines.length - before - shown.length, "later line"),
    ...figure("Access time ", record.accessTime),
    ...figure("Mouth to ear", record.mouthToEar),
    ...failures.slice(0, MAX_FAILURES).map((outcome) => {
      const where = `at ${timeOf(outcome.atMs)}${outcome.line > 0 ? `, line ${outcome.line}` : ""}`;
      return `  ✗ ${where}: ${subjectOf(outcome)}: expected ${valueText(outcome.expected)}; saw ${valueText(outcome.seen)}`;
    }),
    ...leftOut(failures.length - MAX_FAILURES, "more failure"),
    ...(hint ? [`  ${hint}`] : []),
    `${record.passed ? "PASSED" : "FAILED"}: ${tallyOf(record)}`,
  ]
    .map((line) => line.replace(/\p{Cc}/gu, "\ufffd"))
    .join("\n");
}

function incidentLine({ atMs, text }: Line): Line {
  return { atMs, text: `[${text}]` };
}

/** A line starts with each change that is a user's own, at its time. Bystanders follow on that line. */
function floorLines({ timeline, nodes }: RunRecord): Line[] {
  const events: { atMs: number; changes: Map<string, TimelineEntry> }[] = [];
  const shown = new Map<string, Shows>();
  for (const entry of timeline) {
    const { atMs, user, shows } = entry;
    const before = shown.get(user);
    shown.set(user, shows);
    // Every handset starts without service, and every request is answered on the next line.
    if (shows === "requesting" || (shows === "no-service" && before === undefined)) continue;
    const last = events.at(-1);
    const isBystander = shows === "listening" || (shows === "idle" && WAITING.includes(before));
    const belongs =
      last &&
      (isBystander ? atMs - last.atMs <= SAME_EVENT_MS : timeOf(atMs) === timeOf(last.atMs));
    // A talker who lets go is idle for a moment, until told who is next.
    const hidesNothing = (last?.changes.get(user)?.shows ?? "idle") === "idle";
    if (last && belongs && hidesNothing) last.changes.set(user, entry);
    else events.push({ atMs, changes: new Map([[user, entry]]) });
  }
  const places = new Map(nodes.map(({ name }, place) => [name, place]));
  const placeOf = ({ user }: TimelineEntry): number => places.get(user) ?? 0;
  return events.map(({ atMs, changes }) => {
    const inOrder = [...changes.values()].sort((a, b) => placeOf(a) - placeOf(b));
    return { atMs, text: changesText(inOrder, atMs) };
  });
}

function changesText(changes: readonly TimelineEntry[], lineMs: number): string {
  const place = (shows: Shows): number => ["listening", "idle"].indexOf(shows);
  return [...new Set(changes.map(({ shows }) => shows))]
    .sort((a, b) => place(a) - place(b))
    .map((state) => {
      const alike = changes.filter(({ shows }) => shows === state);
      const by = timeOf(alike.reduce((latest, { atMs }) => Math.max(latest, atMs), lineMs));
      const users = listed(
        alike.map(({ user }) => user),
        MAX_NAMES,
      );
      return `${users} ${state}${by === timeOf(lineMs) ? "" : ` by ${by}`}`;
    })
    .join("; ");
}

function timeOf(atMs: number): string {
  return timeText(atMs, 2);
}

function figure(name: string, { count, medianMs, p95Ms, maxMs }: Summary): string[] {
  if (count === 0) return [];
  return [`  ${name}  median ${msText(medianMs)}, 95% ${msText(p95Ms)}, worst ${msText(maxMs)}`];
}

function leftOut(count: number, noun: string): string[] {
  return count > 0 ? [`         …  ${counted(count, noun)} left out`] : [];
}
