import type { Group } from "../../../fleet/fleet.js";
import { isTalking, type Person, type View } from "../observe/person.js";
import type { Trace } from "../observe/trace.js";
import { type Terms, termsOf } from "./terms.js";

/** Who has a floor and who waits for it. */
export interface Floor {
  /** The overriding talker comes first. */
  readonly talkers: readonly Person[];
  readonly queue: readonly Person[];
}

/** One call at one moment, as its members' screens have it. */
export interface Call extends Floor {
  readonly name: string;
  readonly kind: View["kind"];
  readonly terms: Terms;
  readonly members: readonly Person[];
  readonly keyedRadios: readonly Person[];
}

export function callsAt(trace: Trace, atMs: number): Call[] {
  const viewOf = (person: Person): View => person.views.at(atMs);
  const isUnder = (person: Person): number => Number(viewOf(person).shows !== "talking");
  const placeOf = (person: Person): number => viewOf(person).queuePosition ?? 0;
  return [...new Set(trace.people.map((person) => viewOf(person).call))].map((name) => {
    const members = trace.people.filter((person) => viewOf(person).call === name);
    const first = members[0] as Person;
    return {
      name,
      kind: viewOf(first).kind,
      terms: termsOf(trace, first, viewOf(first)),
      members,
      keyedRadios: members.filter(({ isRadio, button }) => isRadio && button.at(atMs)),
      talkers: members.filter((p) => isTalking(viewOf(p))).sort((a, b) => isUnder(a) - isUnder(b)),
      queue: members
        .filter((person) => viewOf(person).shows === "queued")
        .sort((a, b) => placeOf(a) - placeOf(b)),
    };
  });
}

/** Who is transmitting an emergency in a group. */
export function emergencyIn(
  calls: readonly Call[],
  group: Group | undefined,
  atMs: number,
): Person | undefined {
  const call = group && calls.find(({ terms }) => terms.group === group);
  return call?.talkers.find(({ declared }) => declared.at(atMs) === "emergency");
}

export function callOf(calls: readonly Call[], person: Person): Call {
  return calls.find(({ members }) => members.includes(person)) as Call;
}
