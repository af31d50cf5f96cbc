// Whether what users did took a fleet at rest to where it should.
import type { Person } from "../observe/person.js";
import { WINDOW_MS } from "../observe/sound.js";
import type { Trace } from "../observe/trace.js";
import { isInEmergencyCall } from "./emergencies.js";
import { Referee } from "./referee.js";
import { type Call, callOf, callsAt, emergencyIn, type Floor } from "./snapshot.js";
import { standingOf } from "./terms.js";
import { namesOf } from "./violation.js";

export interface Move {
  readonly atMs: number;
  readonly person: Person;
  /** `stop` is a release or the talk limit. */
  readonly does: "press" | "stop" | "command";
  readonly dials?: Person;
}

/** Presses this close reach the arbiter within its 100 ms, even if one comes from a radio. */
const TOGETHER_MS = 50;
/** The first note of the tone with which each answer is heard. */
const ANSWER_HZ: Readonly<Record<string, number>> = { queued: 1600, denied: 1200 };

/** With no moves, nothing may change. Moves that could cross in flight have no single outcome. */
export function* outcomeFaults(
  trace: Trace,
  moves: readonly Move[],
  [fromMs, toMs]: readonly [number, number],
): Iterable<string> {
  const [before, after] = [callsAt(trace, fromMs), callsAt(trace, toMs)];
  const [move] = moves;
  if (moves.length <= 1) yield* callFaults(move, before, after, [fromMs, toMs]);
  for (const call of before) {
    const next = after.find(({ name }) => name === call.name);
    if (next === undefined || call.kind === "monitor" || call.terms.isOpenLine) continue;
    // The IWF knows of only one keyed radio at a time.
    if (new Set([...call.keyedRadios, ...next.keyedRadios]).size > 1) continue;
    if (moves.length <= 1) yield* turnFaults(trace, move, call, next, [fromMs, toMs]);
    else if (call.talkers.length === 0) yield* raceFaults(trace, moves, next, toMs);
  }
}

function* callFaults(
  move: Move | undefined,
  before: Call[],
  after: Call[],
  [fromMs, toMs]: readonly [number, number],
): Iterable<string> {
  const isRecalled = (party: Person): boolean =>
    emergencyIn(after, party.selected.at(toMs), toMs) !== undefined;
  if (move?.dials && move.person.user.mayCall) {
    const { person, dials } = move;
    const isEmergency = person.declared.at(fromMs) === "emergency";
    const isPressing = dials.button.at(fromMs);
    const isFree = isEmergency
      ? !callOf(before, dials).members.some((party) => isInEmergencyCall(party, fromMs)) &&
        !(isPressing && dials.declared.at(fromMs) === "emergency")
      : callOf(before, dials).kind === "group" &&
        !isPressing &&
        ![person, dials].some((party) => emergencyIn(before, party.selected.at(fromMs), fromMs));
    const isUp =
      callOf(after, person).kind === "private" && callOf(after, person).members.includes(dials);
    // A caller who was talking may have left the floor to an emergency that was queued.
    const isCutShort = !isEmergency && [person, dials].some(isRecalled);
    if (callOf(before, person).kind === "group" && isFree && !isCutShort && !isUp) {
      yield `${person.name} cannot call ${dials.name}`;
    }
  }
  for (const { name, kind, members } of move?.does === "command" ? [] : before) {
    const hasEnded = kind === "private" && !after.some((call) => call.name === name);
    if (hasEnded && !members.some(isRecalled)) yield `${name} has ended`;
  }
}

/** One who hears the group's emergency, and has none, cannot leave it for a private call. */
function mustListen(person: Person, calls: Call[], atMs: number): boolean {
  const isHeard = emergencyIn(calls, person.selected.at(atMs), atMs) !== undefined;
  return isHeard && person.declared.at(atMs) !== "emergency";
}

function* turnFaults(
  trace: Trace,
  move: Move | undefined,
  call: Call,
  next: Call,
  [fromMs, toMs]: readonly [number, number],
): Iterable<string> {
  const referee = new Referee(call, (person) => standingOf(trace.fleet, person, toMs));
  const heldBack = next.keyedRadios.find(({ user, views }) => {
    return !user.receiveOnly && views.at(fromMs).shows === "denied";
  });
  for (const person of call.members) {
    const does = person === move?.person ? move.does : undefined;
    const dials = does === "command" && move?.dials && !mustListen(person, [call], fromMs);
    if (does === "stop" || dials || !next.members.includes(person)) referee.leave(person, heldBack);
  }
  const mover = move?.person;
  if (mover && mover.declared.at(fromMs) !== mover.declared.at(toMs)) referee.rerank(mover);
  // A discreet listener who presses comes back to the group, and asks there.
  if (move?.does === "press" && next.members.includes(move.person)) referee.press(move.person);
  if (textOf(referee) !== textOf(next)) {
    yield `${call.name} goes from ${textOf(call)} to ${textOf(next)}, not to ${textOf(referee)}`;
  }
  for (const [{ name, views }, due] of referee.told) {
    if (views.at(toMs).shows !== due) yield `${name} shows ${views.at(toMs).shows}, not ${due}`;
  }
  if (move?.does !== "press" || move.person.isRadio || !next.members.includes(move.person)) return;
  const { name, views, sound } = move.person;
  const hz = ANSWER_HZ[views.at(toMs).shows];
  if (hz === undefined || move.person.hasSetVolume.at(toMs)) return;
  for (let atMs = move.atMs; atMs < toMs; atMs += WINDOW_MS) {
    if (sound.has(hz, atMs)) return;
  }
  yield `${name} hears no tone for being ${views.at(toMs).shows}`;
}

/** Presses that meet a free floor together leave the highest rank talking, and it alone. */
function* raceFaults(trace: Trace, moves: readonly Move[], next: Call, atMs: number) {
  const spreadMs = (moves.at(-1) as Move).atMs - (moves[0] as Move).atMs;
  if (spreadMs > TOGETHER_MS || moves.some(({ does }) => does !== "press")) return;
  const rankOf = (person: Person): number => standingOf(trace.fleet, person, atMs).rank;
  const rivals = moves
    .map(({ person }) => person)
    .filter((person) => next.members.includes(person) && !person.user.receiveOnly);
  const [top, under] = next.talkers;
  if (rivals.length === 0) return;
  // A radio has been granted by its own system, so in a dual group it goes on as well.
  const isShared = next.terms.rules.override === "dual" && rivals.some(({ isRadio }) => isRadio);
  const isRight = top && rankOf(top) === Math.max(...rivals.map(rankOf));
  // A handset that finds a radio already there, and does not outrank it, was granted by nobody.
  const isFair = isShared ? top?.isRadio || under?.isRadio : under === undefined;
  if (!isRight || !isFair) {
    yield `${namesOf(rivals)} press together, which leaves ${namesOf(next.talkers)} talking`;
  }
}

function textOf({ talkers, queue }: Floor): string {
  return `(${namesOf(talkers)} talking; ${namesOf(queue)} queued)`;
}
