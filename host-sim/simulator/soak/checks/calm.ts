// Finds the moments at which a run is calm and at rest, and holds them to the exact rules.
import { SETTLE_MS } from "../observe/conditions.js";
import type { Trace } from "../observe/trace.js";
import { serviceFaults, stateFaults } from "./at-rest.js";
import { noticeFaults, recallFaults } from "./emergencies.js";
import { hearingFaults } from "./hearing.js";
import { type Move, outcomeFaults } from "./outcome.js";
import { hasRunOut, privateCallsOf } from "./private-calls.js";
import { callsAt } from "./snapshot.js";
import type { Violation } from "./violation.js";

/** The end of a talk limit can reach one screen a hop or two before another. */
const LEAD_MS = 45;
const LOOK_EVERY_MS = 500;

export function* checkCalm(trace: Trace): Iterable<Violation> {
  const { conditions, scenario } = trace;
  const ahead = movesOf(trace);
  /** The last moment at rest, if all has been calm since, and the moves that followed it. */
  let restedAtMs: number | undefined;
  let moves: Move[] = [];
  for (let atMs = 0; atMs <= scenario.durationMs; ) {
    const nextMs = (ahead[0]?.atMs ?? Number.POSITIVE_INFINITY) - LEAD_MS;
    if (nextMs < atMs) {
      moves.push(ahead.shift() as Move);
      atMs = nextMs + LEAD_MS + SETTLE_MS;
      continue;
    }
    const isCalm = conditions.isCalm(atMs);
    if (isCalm) yield* look(trace, moves, restedAtMs, atMs);
    restedAtMs = isCalm ? atMs : undefined;
    moves = [];
    atMs += LOOK_EVERY_MS;
  }
}

function* look(trace: Trace, moves: Move[], restedAtMs: number | undefined, atMs: number) {
  const calls = callsAt(trace, atMs);
  const faults = [
    ["recall", recallFaults(trace, calls, atMs)],
    ["service", serviceFaults(trace, calls, atMs)],
    ...calls.map((call) => ["state", stateFaults(trace, call, atMs)] as const),
    ["rank", restedAtMs === undefined ? [] : outcomeFaults(trace, moves, [restedAtMs, atMs])],
    ...calls.map((call) => ["notice", noticeFaults(call, atMs)] as const),
    ["hearing", hearingFaults(trace, calls, atMs)],
  ] as const;
  for (const [rule, texts] of faults) for (const seen of texts) yield { rule, atMs, seen };
}

function movesOf(trace: Trace): Move[] {
  const moves: Move[] = [];
  for (const person of trace.people) {
    for (const { atMs, value: isDown } of person.button.changes.slice(1)) {
      moves.push({ atMs, person, does: isDown ? "press" : "stop" });
    }
    for (const [index, { atMs, value }] of person.views.changes.entries()) {
      const isNews = value.shows !== person.views.changes[index - 1]?.value.shows;
      if (isNews && value.shows === "timed-out") moves.push({ atMs, person, does: "stop" });
    }
    for (const { atMs, intent } of person.commands) {
      const dials = intent.do === "call" ? trace.person(intent.user) : undefined;
      moves.push({ atMs, person, does: "command", dials });
    }
    for (const span of privateCallsOf(person, trace.scenario.durationMs)) {
      if (hasRunOut(trace, span)) moves.push({ atMs: span.toMs, person, does: "command" });
    }
  }
  return moves.sort((a, b) => a.atMs - b.atMs);
}
