import { isTalking, type Person, type View } from "../observe/person.js";
import type { Trace } from "../observe/trace.js";
import { standingOf, type Terms, termsOf } from "./terms.js";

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
    const call = {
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
    if (!isQueueSplit(call)) return call;
    const rankOf = (person: Person): number => standingOf(trace.fleet, person, atMs).rank;
    const sinceMs = ({ views }: Person): number => views.since(atMs, (it) => it.shows === "queued");
    call.queue.sort((a, b) => rankOf(b) - rankOf(a) || sinceMs(a) - sinceMs(b));
    return call;
  });
}

/**
 * The IWF does not know of handsets that wait at the server's filter. With a radio in its queue, the
 * positions that users are told may be out, so the order is taken from rank and arrival.
 */
export function isQueueSplit({ terms: { group }, queue }: Call): boolean {
  return group?.home === "iwf" && group.filter && queue.some(({ isRadio }) => isRadio);
}

export function callOf(calls: readonly Call[], person: Person): Call {
  return calls.find(({ members }) => members.includes(person)) as Call;
}
