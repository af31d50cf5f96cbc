// Who may place a private call, how long it lasts, and that its end is noticed.
import { isInCall, isPrompt, type Person, type View } from "../observe/person.js";
import { WINDOW_MS } from "../observe/sound.js";
import type { Trace } from "../observe/trace.js";
import type { Violation } from "./violation.js";

/** The two parties come into a call up to four hops apart. */
const LIMIT_SLACK_MS = 100;
/** T4, after which a call in which nobody talks is ended. */
const IDLE_LIMIT_MS = 30_000;
/** The first note of the tone, and by when it has been played. */
const ENDED_HZ = 2400;
const TONE_MS = 160;
/** A dialling can fail before the screen has shown it. */
const DIAL_MS = 50;

interface Span {
  readonly fromMs: number;
  readonly toMs: number;
  readonly peer: string;
}

export function* checkPrivateCalls(trace: Trace): Iterable<Violation> {
  const { conditions, fleet, scenario } = trace;
  for (const person of trace.people) {
    const { name } = person;
    for (const { fromMs, toMs, peer } of privateCallsOf(person, scenario.durationMs)) {
      const other = trace.person(peer);
      if (!hasDialled(person, other, fromMs) && !hasDialled(other, person, fromMs)) {
        yield {
          rule: "rights",
          atMs: fromMs,
          seen: `${name} talks to ${peer}, whom nobody may call`,
        };
      }
      if (!conditions.isCalm(fromMs) || !conditions.isClean(fromMs, toMs + TONE_MS)) continue;
      const limitMs = fleet.privateCalls.timeLimitMs ?? Infinity;
      if (toMs - fromMs > limitMs + LIMIT_SLACK_MS) {
        const atMs = fromMs + limitMs + LIMIT_SLACK_MS;
        yield { rule: "call-end", atMs, seen: `${name} outstays the limit, since ${fromMs} ms` };
      }
      if (toMs + TONE_MS < scenario.durationMs && !hearsEnd(person, toMs)) {
        yield {
          rule: "call-end",
          atMs: toMs,
          seen: `${name} hears no end of the call with ${peer}`,
        };
      }
    }
    yield* checkEndsSeen(person);
  }
}

/** Each stretch of time for which a person's screen shows one private call. */
export function privateCallsOf({ views }: Person, endMs: number): Span[] {
  const spans: Span[] = [];
  let open: Omit<Span, "toMs"> | undefined;
  for (const { atMs, value: view } of views.changes) {
    const peer = isInCall(view) ? view.title : undefined;
    if (peer === open?.peer) continue;
    if (open) spans.push({ ...open, toMs: atMs });
    open = peer === undefined ? undefined : { fromMs: atMs, peer };
  }
  return open ? [...spans, { ...open, toMs: endMs }] : spans;
}

/** Whether a call of this length may have been ended by the time limit, or for want of talk. */
export function hasRunOut({ fleet, conditions }: Trace, { fromMs, toMs }: Span): boolean {
  const limitMs = Math.min(fleet.privateCalls.timeLimitMs ?? Infinity, IDLE_LIMIT_MS);
  const slackMs = Math.max(LIMIT_SLACK_MS, 4 * conditions.hopMs(fromMs));
  return toMs - fromMs >= limitMs - slackMs;
}

function hasDialled(caller: Person, callee: Person, byMs: number): boolean {
  const dialled = caller.commands.some(({ atMs, intent }) => {
    return atMs <= byMs && intent.do === "call" && intent.user === callee.name;
  });
  return dialled && caller.user.mayCall;
}

/** Any other tone that follows at once takes this one's place, and each has a move as its cause. */
function hearsEnd({ sound, commands, hasSetVolume, views }: Person, endMs: number): boolean {
  const isBusy = commands.some(
    ({ atMs, intent }) => intent.do !== "hangUp" && Math.abs(atMs - endMs) < TONE_MS,
  );
  const isAnswered = views.ever(
    endMs + 1,
    endMs + TONE_MS,
    (view) =>
      view.kind !== "group" ||
      isPrompt(view) ||
      ["talking", "queued", "denied"].includes(view.shows),
  );
  if (isBusy || isAnswered || hasSetVolume.at(endMs)) return true;
  for (let atMs = endMs; atMs < endMs + TONE_MS; atMs += WINDOW_MS) {
    if (sound.has(ENDED_HZ, atMs)) return true;
  }
  return false;
}

/** Nobody is back in a group without having been shown that the call has ended. */
function* checkEndsSeen(person: Person): Iterable<Violation> {
  const { name, views, poweredAtMs, dialledAtMs } = person;
  let owedSinceMs: number | undefined;
  for (const { atMs, value: view } of views.changes) {
    if (isInCall(view)) owedSinceMs = atMs;
    else if (owedSinceMs === undefined) continue;
    else if (showsEnd(view) || poweredAtMs.at(atMs) >= owedSinceMs) owedSinceMs = undefined;
    // Whoever dials another call has left this one by choice, and is shown how the new one fares.
    else if (atMs - dialledAtMs.at(atMs) < DIAL_MS) owedSinceMs = undefined;
    else if (view.kind === "group" && !["no-service", "requesting"].includes(view.shows)) {
      yield { rule: "call-end", atMs, seen: `${name} returns to ${view.title} with no notice` };
    }
  }
}

/** The last is the answer to the user's own move, which takes the line that tells of the end. */
const NOTICES: readonly string[] = ["Call ended", "Group emergency", "Not allowed"];

function showsEnd(view: View): boolean {
  return isPrompt(view) || NOTICES.includes(view.screen?.lines[0] ?? "");
}
