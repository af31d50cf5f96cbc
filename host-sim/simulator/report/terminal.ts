import type { Shows } from "../../../hal/ports/display.js";
import { counted, listed, timeText } from "./draw/words.js";
import { excerpt, failuresOf } from "./excerpt.js";
import { msText, subjectOf, tallyOf, tooSoonHint, valueText } from "./outcome-words.js";
import type { RunRecord, Summary } from "./run-record.js";

const MAX_LINES = 40;
const MAX_FAILURES = 20;
const MAX_NAMES = 6;
/** One floor event reaches its handsets within about this long, and makes one line. */
const SAME_EVENT_MS = 150;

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
    ...shown.map(({ atMs, text }) => `${timeText(atMs, 2).padStart(10)}  ${text}`),
    ...leftOut(lines.length - before - shown.length, "later line"),
    ...figure("Access time ", record.accessTime),
    ...figure("Mouth to ear", record.mouthToEar),
    ...failures.slice(0, MAX_FAILURES).map((outcome) => {
      const where = `at ${timeText(outcome.atMs, 2)}${outcome.line > 0 ? `, line ${outcome.line}` : ""}`;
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

function floorLines({ timeline, nodes }: RunRecord): Line[] {
  const events: { atMs: number; changes: Map<string, Shows> }[] = [];
  const seen = new Set<string>();
  for (const { atMs, user, shows } of timeline) {
    // Every handset starts without service, and every request is answered on the next line.
    const routine = shows === "requesting" || (shows === "no-service" && !seen.has(user));
    seen.add(user);
    if (routine) continue;
    const last = events.at(-1);
    // A talker who lets go is idle for a moment, until told who is next.
    const hidesNothing = (last?.changes.get(user) ?? "idle") === "idle";
    if (last && atMs - last.atMs <= SAME_EVENT_MS && hidesNothing) {
      last.changes.set(user, shows);
    } else {
      events.push({ atMs, changes: new Map([[user, shows]]) });
    }
  }
  const places = new Map(nodes.map(({ name }, place) => [name, place]));
  return events.map(({ atMs, changes }) => {
    const inOrder = [...changes].sort(([a], [b]) => (places.get(a) ?? 0) - (places.get(b) ?? 0));
    return { atMs, text: changesText(new Map(inOrder)) };
  });
}

function changesText(changes: ReadonlyMap<string, Shows>): string {
  const place = (shows: Shows) => ["listening", "idle"].indexOf(shows);
  return [...new Set(changes.values())]
    .sort((a, b) => place(a) - place(b))
    .map((state) => {
      const users = [...changes].filter(([, shows]) => shows === state).map(([user]) => user);
      return `${listed(users, MAX_NAMES)} ${state}`;
    })
    .join("; ");
}

function figure(name: string, { count, medianMs, p95Ms, maxMs }: Summary): string[] {
  if (count === 0) return [];
  return [`  ${name}  median ${msText(medianMs)}, 95% ${msText(p95Ms)}, worst ${msText(maxMs)}`];
}

function leftOut(count: number, noun: string): string[] {
  return count > 0 ? [`         …  ${counted(count, noun)} left out`] : [];
}
