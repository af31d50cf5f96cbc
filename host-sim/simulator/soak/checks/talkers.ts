// How many talk at once: on the screens, and in what the server passes on.
import { isAsking, isTalking, type Person } from "../observe/person.js";
import type { Relay, Trace } from "../observe/trace.js";
import { standingOf, type Terms, termsOf } from "./terms.js";
import { namesOf, type Violation } from "./violation.js";

const TICK_MS = 20;
/** An on-network talker who has lost touch with the arbiter stops after this long. */
const GRANT_LAPSE_MS = 3500;
/** Two off-network talkers who hear each other are down to one after this long. */
const MERGE_MS = 1000;
/** A floor cannot change hands back and forth this often, so the streams must be concurrent. */
const INTERLEAVED = { changes: 6, withinMs: 200 };

export function* checkTalkers(trace: Trace): Iterable<Violation> {
  yield* checkScreens(trace);
  yield* checkRelays(trace);
}

function* checkScreens(trace: Trace): Iterable<Violation> {
  let crowdedSinceMs = new Map<string, number>();
  for (let atMs = 0; atMs <= trace.scenario.durationMs; atMs += TICK_MS) {
    const all = trace.people.filter(({ views }) => isTalking(views.at(atMs)));
    const crowded = new Map<string, number>();
    for (const person of all.length > 1 ? all : []) {
      const view = person.views.at(atMs);
      const terms = termsOf(trace, person, view);
      const talkers = all.filter(({ views }) => views.at(atMs).call === view.call);
      if (talkers.length <= (terms.isOpenLine || terms.rules.override === "dual" ? 2 : 1)) continue;
      const crowd = `${namesOf(talkers)} talk in ${view.call}`;
      const sinceMs = crowdedSinceMs.get(crowd) ?? atMs;
      crowded.set(crowd, sinceMs);
      if (isTooLong(trace, terms, sinceMs, atMs)) {
        yield { rule: "talkers", atMs, seen: `${crowd}, since ${sinceMs} ms` };
      }
      if (terms.isDirect && talkers.length === 2) yield* checkMerge(trace, talkers, atMs);
    }
    crowdedSinceMs = crowded;
  }
}

function isTooLong({ conditions }: Trace, terms: Terms, sinceMs: number, atMs: number): boolean {
  const forMs = atMs - sinceMs;
  const hopMs = conditions.hopMs(sinceMs);
  if (conditions.isCalm(sinceMs) && conditions.isClean(sinceMs, atMs)) return forMs > 2 * hopMs;
  if (terms.isDirect) return forMs >= MERGE_MS && conditions.isClean(atMs - MERGE_MS, atMs);
  return forMs > GRANT_LAPSE_MS + conditions.hopMs(atMs);
}

/** When the link between two talkers is good, the higher must not give way to the lower. */
function* checkMerge(trace: Trace, talkers: Person[], atMs: number): Iterable<Violation> {
  const rankOf = (person: Person, whenMs = atMs): number =>
    standingOf(trace.fleet, person, whenMs).rank;
  const [low, high] = [...talkers].sort((a, b) => rankOf(a) - rankOf(b)) as [Person, Person];
  if (isTalking(high.views.at(atMs + TICK_MS))) return;
  // The first screen names whom it gave way to. Later ones name whoever it then hears.
  const endedAtMs = high.views.since(atMs + TICK_MS, (view) => !isTalking(view));
  const first = high.views.changes.find((it) => it.atMs >= endedAtMs && !isTalking(it.value));
  const { shows, screen } = first?.value ?? {};
  const areHeld = talkers.every(({ button }) => !button.ever(atMs - 100, atMs, (down) => !down));
  const hasYielded = shows === "overridden" && screen?.lines.includes(low.name);
  // Packets that were held up may have brought an earlier rank, or news of a third talker too.
  const sinceMs = endedAtMs - trace.conditions.hopMs(endedAtMs);
  const isHigher =
    rankOf(high) > rankOf(low, sinceMs) &&
    [atMs, endedAtMs].every((whenMs) => rankOf(high, whenMs) > rankOf(low, whenMs));
  const isOutranked = trace.people.some(
    (it) =>
      it !== high && rankOf(it) >= rankOf(high) && it.views.ever(sinceMs, endedAtMs, isAsking),
  );
  if (areHeld && hasYielded && isHigher && !isOutranked) {
    yield { rule: "talkers", atMs, seen: `${high.name} gives way to ${low.name}, who is lower` };
  }
}

function* checkRelays(trace: Trace): Iterable<Violation> {
  const changesByLeg = new Map<string, Relay[]>();
  for (const relay of trace.relays) {
    const { atMs, to, port, ssrc } = relay;
    if (to === undefined) continue;
    const leg = `${port} ${to.name}`;
    const changes = changesByLeg.get(leg) ?? [];
    if (changes.at(-1)?.ssrc === ssrc) continue;
    changesByLeg.set(leg, changes);
    changes.push(relay);
    const recent = changes.slice(-INTERLEAVED.changes);
    const isDense = atMs - (recent[0] as Relay).atMs <= INTERLEAVED.withinMs;
    if (recent.length < INTERLEAVED.changes || !isDense) continue;
    // In a hand-over one stream ends before the next begins. These all begin before any ends.
    const order = recent.map((change) => change.ssrc);
    const streams = new Set(order);
    const lastStart = Math.max(...order.map((it) => order.indexOf(it)));
    const overlap = order.every((it) => order.lastIndexOf(it) > lastStart);
    if (overlap && streams.size > mostStreams(trace, [...streams])) {
      yield { rule: "talkers", atMs, seen: `the server sends ${to.name} ${streams.size} voices` };
    }
  }
}

/** A handset's stream belongs to one call, which its screen named as it began. */
function mostStreams(trace: Trace, streams: readonly number[]): number {
  const isSingle = streams.some((ssrc) => {
    const stream = trace.streams.get(ssrc);
    return stream && termsOf(trace, stream.from, stream.view).rules.override !== "dual";
  });
  return isSingle ? 1 : 2;
}
