import type { Shows } from "../../../../hal/ports/display.js";
import type { TimelineEntry } from "../run-record.js";

export interface Period {
  readonly fromMs: number;
  readonly toMs: number;
}

export interface Span extends Period {
  readonly shows: Shows;
}

/** Each user's states, as stretches of time that touch `period`. The last one ends with it. */
export function spansByUser(
  timeline: readonly TimelineEntry[],
  period: Period,
): Map<string, Span[]> {
  const spans = new Map<string, Span[]>();
  for (const { user, shows, atMs } of timeline) {
    if (atMs > period.toMs) break;
    const own = spans.get(user) ?? [];
    spans.set(user, own);
    const last = own.pop();
    if (last && atMs > Math.max(last.fromMs, period.fromMs)) own.push({ ...last, toMs: atMs });
    own.push({ shows, fromMs: atMs, toMs: period.toMs });
  }
  return spans;
}

export interface DualOverride extends Period {
  readonly overriding: readonly string[];
  readonly overridden: string;
}

/** When two of these users transmitted at once, one over the other. */
export function dualOverrides(
  users: readonly string[],
  spans: ReadonlyMap<string, readonly Span[]>,
): DualOverride[] {
  const spansOf = (user: string, shows: Shows) =>
    (spans.get(user) ?? []).filter((span) => span.shows === shows);
  const talks = users.flatMap((user) => spansOf(user, "talking").map((span) => ({ user, span })));
  return users.flatMap((overridden) =>
    spansOf(overridden, "talking-overridden").map(({ fromMs, toMs }) => {
      const over = talks.filter(({ span }) => span.fromMs < toMs && span.toMs > fromMs);
      return { fromMs, toMs, overridden, overriding: [...new Set(over.map(({ user }) => user))] };
    }),
  );
}
