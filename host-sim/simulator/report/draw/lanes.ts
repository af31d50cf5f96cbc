import type { NodeInfo, Press, TimelineEntry } from "../run-record.js";
import { type Content, html, type Markup } from "./markup.js";
import { dualOverrides, type Period, type Span, spansByUser } from "./spans.js";
import { STATES, stateLabel } from "./states.js";
import { listed, timeText } from "./words.js";

/** Something that happened at one moment, drawn as a line across every lane. */
export interface Mark {
  readonly atMs: number;
  readonly kind: "incident" | "failure";
  readonly text: string;
}

export interface Lanes {
  readonly period: Period;
  /** In a run that is still going, where the states and presses end so far. */
  readonly nowMs?: number;
  readonly users: readonly NodeInfo[];
  readonly timeline: readonly TimelineEntry[];
  readonly presses: readonly Press[];
  readonly marks: readonly Mark[];
  /** How many ticks the axis may have. */
  readonly maxTicks: number;
  /** Goes before a user's name. */
  readonly control?: (user: NodeInfo) => Content;
}

const TICK_STEPS_MS = [100, 200, 500, 1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 12e4, 3e5, 6e5, 18e5, 36e5];

/** A lane for each user, under the group that the user starts in. */
export function drawLanes(lanes: Lanes): Markup {
  const { period, users } = lanes;
  const spans = spansByUser(lanes.timeline, { ...period, toMs: lanes.nowMs ?? period.toMs });
  const groups = [...new Set(users.map((user) => user.group))].map((group) => {
    const members = users.filter((user) => user.group === group);
    return html`${groupRow(group, members, spans, period)}
      ${members.map((user) => lane(user, spans.get(user.name) ?? [], lanes))}`;
  });
  return html`<div class="lanes" data-from="${period.fromMs}" data-to="${period.toMs}">
    <div class="lane axis" aria-hidden="true"><div class="who"></div>
    <div class="track">${drawTicks(period, lanes.maxTicks)}</div></div>
    ${groups}${marksRow(lanes.marks, period)}</div>`;
}

export function drawLegend(): Markup {
  const states = STATES.filter((shows) => shows !== "idle").map(
    (shows) => html`<li><span class="bar ${shows}">${stateLabel(shows)}</span></li>`,
  );
  return html`<ul class="legend" aria-label="Key">
    <li><span class="press"></span> PTT held</li>${states}</ul>`;
}

function lane(user: NodeInfo, spans: readonly Span[], lanes: Lanes): Markup {
  const { period } = lanes;
  const bars = spans
    .filter((span) => span.shows !== "idle")
    .map(
      (span) => html`<span class="bar ${span.shows}" style="${stretch(span, period)}"
        title="${user.name}: ${span.shows}, ${periodText(span)}">${stateLabel(span.shows)}</span>`,
    );
  const presses = lanes.presses
    .filter((press) => press.user === user.name)
    .map((press) => ({
      fromMs: press.atMs,
      toMs: press.releasedAtMs ?? lanes.nowMs ?? period.toMs,
    }))
    .filter((held) => held.toMs >= period.fromMs && held.fromMs <= period.toMs)
    .map(
      (held) => html`<span class="press" style="${stretch(held, period)}"
        title="${user.name}: PTT held, ${periodText(held)}"></span>`,
    );
  return html`<div class="lane ${user.kind}" role="group" aria-label="${user.name}">
    <div class="who">${lanes.control?.(user)}<div><b title="${user.name}">${user.name}</b>
    <small>${user.kind === "lmr" && html`<span class="tag" title="An LMR radio, behind the IWF">LMR</span>`}
    ${user.priority !== undefined && html`<span class="priority">priority ${user.priority}</span>`}</small></div></div>
    <div class="track">${bars}${presses}</div></div>`;
}

function groupRow(
  group: string | undefined,
  members: readonly NodeInfo[],
  spans: ReadonlyMap<string, readonly Span[]>,
  period: Period,
): Markup {
  const names = members.map((user) => user.name);
  const duals = dualOverrides(names, spans).map((dual) => {
    const who = `${dual.overriding.length > 0 ? listed(dual.overriding) : "another"} over ${dual.overridden}`;
    return html`<span class="dual" style="${stretch(dual, period)}"
      title="Dual override: ${who}, ${periodText(dual)}"><i>dual</i><span>${who}</span></span>`;
  });
  return html`<div class="lane group"><div class="who"><b>${group ?? "no group"}</b></div>
    <div class="track">${duals}</div></div>`;
}

function marksRow(marks: readonly Mark[], period: Period): Content {
  const shown = marks
    .filter(({ atMs }) => atMs >= period.fromMs && atMs <= period.toMs)
    .sort((a, b) => a.atMs - b.atMs);
  // Each label has the room up to the mark after next, as labels take turns on two rows.
  const drawn = shown.map(({ atMs, kind, text }, index) => {
    const room = { fromMs: atMs, toMs: shown[index + 2]?.atMs ?? period.toMs };
    return html`<span class="mark ${kind}" style="${stretch(room, period)}"><span
      title="${timeText(atMs)}: ${text}">${kind === "failure" && "✗ "}${text}</span></span>`;
  });
  return (
    drawn.length > 0 &&
    html`<div class="lane marks"><div class="who"></div><div class="track">${drawn}</div></div>`
  );
}

function drawTicks(period: Period, maxTicks: number): Markup[] {
  const leastMs = (period.toMs - period.fromMs) / maxTicks;
  const stepMs = TICK_STEPS_MS.find((step) => step >= leastMs) ?? Math.ceil(leastMs / 36e5) * 36e5;
  const ticks: Markup[] = [];
  const first = Math.ceil(Math.max(0, period.fromMs) / stepMs);
  for (let atMs = first * stepMs; atMs < period.toMs; atMs += stepMs) {
    ticks.push(
      html`<span class="tick" style="${stretch({ fromMs: atMs, toMs: atMs + stepMs }, period)}"><span>${timeText(atMs, stepMs < 1000 ? 1 : 0)}</span></span>`,
    );
  }
  return ticks;
}

function stretch({ fromMs, toMs }: Period, whole: Period): string {
  const share = (atMs: number) =>
    100 * Math.min(1, Math.max(0, (atMs - whole.fromMs) / (whole.toMs - whole.fromMs || 1)));
  const rounded = (percent: number) => Number(percent.toFixed(4));
  return `left:${rounded(share(fromMs))}%;width:${rounded(share(toMs) - share(fromMs))}%`;
}

function periodText({ fromMs, toMs }: Period): string {
  return `${timeText(fromMs)} to ${timeText(toMs)}`;
}
