import { drawLanes, drawLegend, type Mark } from "./draw/lanes.js";
import { type Content, html, type Markup } from "./draw/markup.js";
import { drawLayerChoices, layerOf, SequenceChart, sendingsOf } from "./draw/sequence.js";
import { counted, timeText } from "./draw/words.js";
import { excerpt, failuresOf, notableUsers, usersOf } from "./excerpt.js";
import { msText, subjectOf, tooSoonHint, valueText } from "./outcome-words.js";
import type { NodeInfo, Outcome, RunRecord, Summary } from "./run-record.js";

const MAX_OUTCOMES = 200;
/** State changes and presses, over all lanes. */
const MAX_CHANGES = 6000;
const MAX_MARKS = 200;
const MAX_CHART_USERS = 10;
const MAX_CHART_NETWORK_NODES = 5;
/** For the messages shown at first, and again for all those shown on request. */
const MAX_ROWS = 1000;
/** A longer run starts out wider than the page, so that a press can still be made out. */
const PAGE_WIDTH_MS = 120_000;
const TICKS_PER_PAGE = 14;

export function failuresSection(record: RunRecord): Content {
  const failures = failuresOf(record);
  const hint = tooSoonHint(record);
  return (
    failures.length > 0 &&
    html`<section class="card failures"><h2>Failed expectations</h2>${outcomeTable(failures)}
      ${hint !== undefined && html`<p class="note">${hint}</p>`}</section>`
  );
}

export function heldSection(record: RunRecord): Content {
  const held = record.expectations.filter((outcome) => outcome.passed);
  return (
    held.length > 0 &&
    html`<details class="card"><summary>${counted(held.length, "expectation")} held</summary>
      ${outcomeTable(held)}</details>`
  );
}

function outcomeTable(outcomes: readonly Outcome[]): Markup {
  const rows = outcomes.slice(0, MAX_OUTCOMES).map(
    (
      outcome,
    ) => html`<tr><td><a href="#floor" data-go="${outcome.atMs}">${timeText(outcome.atMs, 2)}</a></td>
      <td>${outcome.line || ""}</td>
      <td>${subjectOf(outcome)}</td><td>${valueText(outcome.expected)}</td>
      <td class="seen">${valueText(outcome.seen)}</td></tr>`,
  );
  const rest = outcomes.length - rows.length;
  return html`<table><thead><tr><th>At</th><th>Line</th><th>What</th><th>Expected</th><th>Seen</th></tr></thead>
    <tbody>${rows}</tbody></table>
    ${leftOut([rest > 0 && counted(rest, "later expectation")], "report.json")}`;
}

export function figure(title: string, meaning: string, summary: Summary): Markup {
  const { count, minMs, medianMs, p95Ms, maxMs } = summary;
  const values =
    count === 0
      ? html`<p>Nothing to measure in this run.</p>`
      : html`<dl><div><dt>median</dt><dd>${msText(medianMs)}</dd></div>
        <div><dt>best</dt><dd>${msText(minMs)}</dd></div>
        <div><dt>95% within</dt><dd>${msText(p95Ms)}</dd></div>
        <div><dt>worst</dt><dd>${msText(maxMs)}</dd></div></dl>`;
  return html`<section class="card figure"><h2>${title}</h2>${values}
    <p class="note">${meaning}. ${count > 0 && `${counted(count, "measurement")}.`}</p></section>`;
}

export function floorSection(record: RunRecord, users: readonly NodeInfo[]): Markup {
  const names = new Set(users.map(({ name }) => name));
  const timeline = record.timeline.filter(({ user }) => names.has(user));
  const presses = record.presses.filter(({ user }) => names.has(user));
  const timesMs = [...timeline, ...presses].map(({ atMs }) => atMs).sort((a, b) => a - b);
  const keptMs = excerpt(record, timesMs, MAX_CHANGES, (atMs) => atMs);
  const fromMs = keptMs[0] === timesMs[0] ? 0 : (keptMs[0] ?? 0);
  const toMs = keptMs.at(-1) === timesMs.at(-1) ? record.durationMs : (keptMs.at(-1) ?? 0);
  const allMarks = marksOf(record).filter(({ atMs }) => atMs >= fromMs && atMs <= toMs);
  const marks = excerpt(record, allMarks, MAX_MARKS, ({ atMs }) => atMs);
  const zoom = Math.min(
    64,
    2 ** Math.max(0, Math.ceil(Math.log2((toMs - fromMs) / PAGE_WIDTH_MS))),
  );
  const lanes = drawLanes({
    period: { fromMs, toMs },
    users,
    timeline,
    presses,
    marks,
    maxTicks: TICKS_PER_PAGE * zoom,
    control: ({ name, wavFile }) =>
      wavFile !== undefined &&
      html`<button class="play" type="button" data-user="${name}" aria-pressed="false"
        aria-label="Play the loudspeaker of ${name}"></button>`,
  });
  const otherUsers = usersOf(record).length - users.length;
  const omissions = [
    otherUsers > 0 && counted(otherUsers, "user"),
    fromMs > 0 && `the run before ${timeText(fromMs, 1)}`,
    toMs < record.durationMs && `the run after ${timeText(toMs, 1)}`,
    allMarks.length > marks.length && counted(allMarks.length - marks.length, "marked event"),
  ];
  return html`<section class="card" id="floor"><div class="heading"><h2>Floor</h2>
    <div class="zoom"><button type="button" data-zoom="0.5" aria-label="Zoom out">−</button>
    <button type="button" data-zoom="2" aria-label="Zoom in">+</button></div></div>
    <div class="scroller" tabindex="0" role="group" aria-label="Floor timeline" style="--zoom:${zoom}">${lanes}</div>
    ${drawLegend()}${leftOut(omissions, "report.json")}</section>`;
}

function marksOf(record: RunRecord): Mark[] {
  const failures = failuresOf(record).map(
    (outcome): Mark => ({ atMs: outcome.atMs, kind: "failure", text: subjectOf(outcome) }),
  );
  const incidents = record.incidents.map((incident): Mark => ({ ...incident, kind: "incident" }));
  return [...failures, ...incidents].sort((a, b) => a.atMs - b.atMs);
}

export function messagesSection(record: RunRecord): Markup {
  const users = new Set(usersOf(record));
  const network = record.nodes.filter((node) => !users.has(node));
  const nodes = [
    ...notableUsers(record, MAX_CHART_USERS),
    ...network.slice(0, MAX_CHART_NETWORK_NODES),
  ];
  const all = sendingsOf(record.messages);
  const kept = new Set(
    [true, false].flatMap((main) => {
      const layer = all.filter(([first]) => (layerOf(first) === "main") === main);
      return excerpt(record, layer, MAX_ROWS, ([first]) => first.atMs);
    }),
  );
  const rows = all.filter((sending) => kept.has(sending));
  const drawn = rows.reduce((sum, sending) => sum + sending.length, 0);
  const rest = record.messages.length + record.messagesLeftOut - drawn;
  const mainMs = rows.flatMap(([first]) => (layerOf(first) === "main" ? first.atMs : []));
  const range = `floor messages are shown from ${timeText(mainMs[0] ?? 0, 1)} to ${timeText(mainMs.at(-1) ?? 0, 1)}`;
  return html`<section class="card messages"><div class="heading"><h2>Messages</h2>${drawLayerChoices()}</div>
    ${new SequenceChart(nodes, nodes.length < record.nodes.length).draw(rows)}
    ${leftOut([rest > 0 && `${counted(rest, "message")} (${range})`], "air.pcap")}</section>`;
}

function leftOut(omissions: readonly (string | false)[], file: string): Content {
  const things = omissions.filter((thing) => thing !== false);
  return (
    things.length > 0 && html`<p class="note">Left out: ${things.join("; ")}. See ${file}.</p>`
  );
}
