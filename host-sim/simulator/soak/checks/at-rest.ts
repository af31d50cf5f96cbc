// What holds exactly when there is no fault, and the last move has had time to take effect.
import { isPrompt, type Person } from "../observe/person.js";
import type { Trace } from "../observe/trace.js";
import { type Call, callOf } from "./snapshot.js";
import { standingOf } from "./terms.js";
import { namesOf } from "./violation.js";

/** A press waits 1 s for a call that is being set up, even one that has failed meanwhile. */
const SET_UP_MS = 1030;

/** Whether everyone is in the right call. */
export function* serviceFaults(trace: Trace, calls: Call[], atMs: number): Iterable<string> {
  const overrides = calls.filter(isPrivateOverride);
  for (const person of trace.people) {
    const { name, views, button, selected } = person;
    const { shows, kind, title } = views.at(atMs);
    const group = selected.at(atMs)?.name;
    if (group === undefined && kind === "group") continue;
    if (shows === "no-service" && !button.at(atMs)) yield `${name} has no service`;
    if (kind === "group" && title !== group) yield `${name} is in ${title}, not ${group}`;
    if (kind === "private" && callOf(calls, person).members.length !== 2) {
      yield `${name} is in a call with ${title}, who is not`;
    }
    if (kind === "monitor" && !overrides.includes(callOf(calls, trace.person(title)))) {
      yield `${name} monitors ${title}, whose call has no override`;
    }
    if (kind === "group" && overrides.length > 0 && isFreeToMonitor(trace, person, atMs)) {
      yield `${name} is not called in to hear ${overrides[0]?.talkers[1]?.name}`;
    }
  }
}

export function isPrivateOverride({ kind, terms, talkers }: Call): boolean {
  return kind === "private" && !terms.isOpenLine && talkers.length === 2;
}

/** A busy listener is tried again twice a second, and one who has hung up is left alone. */
function isFreeToMonitor({ fleet }: Trace, person: Person, atMs: number): boolean {
  const hasHungUp =
    person.commands.some((it) => it.atMs <= atMs && ["hangUp", "call"].includes(it.intent.do)) ||
    person.views.ever(0, atMs, ({ screen }) => screen?.lines[0] === "Group emergency");
  const hasPressedOut = person.button.changes.some((change) => {
    return (
      change.value && change.atMs <= atMs && person.views.at(change.atMs - 1).kind === "monitor"
    );
  });
  const wasBusy =
    person.button.ever(atMs - 1000, atMs, Boolean) ||
    person.views.ever(atMs - 1000, atMs, ({ kind, screen }) => {
      return kind !== "group" || Boolean(screen?.badges.some((it) => it.startsWith("EMERGENCY:")));
    });
  const { listeners } = fleet.privateCalls.overriddenAudioTo;
  return listeners.includes(person.user) && !hasHungUp && !hasPressedOut && !wasBusy;
}

/** Whether the screens of one call tell one story, which the rules allow. */
export function* stateFaults(trace: Trace, call: Call, atMs: number): Iterable<string> {
  const { talkers, queue, terms, members, keyedRadios } = call;
  if (call.kind === "monitor" || (call.kind === "group" && !terms.group)) return;
  if (terms.isOpenLine) {
    if (talkers.length < members.filter(({ user }) => !user.receiveOnly).length)
      yield `only ${namesOf(talkers)} may talk in ${call.name}`;
    return;
  }
  const rankOf = (person: Person): number => standingOf(trace.fleet, person, atMs).rank;
  const showsOf = (person: Person): string => person.views.at(atMs).shows;
  for (const person of members) {
    const { shows, screen } = person.views.at(atMs);
    const isAtRest = shows === "idle" || shows === "listening";
    if (isAtRest ? (shows === "idle") !== (talkers.length === 0) : !person.button.at(atMs)) {
      yield `${person.name} shows ${shows}, with ${namesOf(talkers)} talking`;
    } else if (shows === "requesting" && atMs - person.button.changeAt(atMs).atMs > SET_UP_MS) {
      yield `${person.name} still has no answer`;
    } else if (
      shows === "listening" &&
      !isPrompt(person.views.at(atMs)) &&
      !isNamed(talkers, screen?.lines)
    ) {
      yield `${person.name} shows "${screen?.lines.join(", ")}", with ${namesOf(talkers)} talking`;
    }
  }
  if (talkers.some((it, index) => showsOf(it) !== (index ? "talking-overridden" : "talking"))) {
    yield `${namesOf(talkers)} talk, showing ${talkers.map(showsOf).join(", ")}`;
  }
  const [radio] = keyedRadios;
  const mayTalk = keyedRadios.length === 1 && radio && !radio.user.receiveOnly;
  const waiting = mayTalk && showsOf(radio) !== "timed-out" ? [...queue, radio] : queue;
  if (talkers.length === 0 && waiting.length > 0) yield `${namesOf(waiting)} wait for a free floor`;
  for (const line of [talkers, queue]) {
    if (line.some((it, index) => index > 0 && rankOf(it) > rankOf(line[index - 1] as Person))) {
      yield `${namesOf(line)} are out of rank order`;
    }
  }
  const places = queue.map(({ views }) => views.at(atMs).queuePosition);
  if (places.some((place, index) => place !== index + 1) || queue.length > terms.rules.queueLimit) {
    yield `${namesOf(queue)} are queued at ${places.join(", ")} of ${terms.rules.queueLimit}`;
  }
}

/** A notice can take the place of one of two talkers. A radio has no screen. */
function isNamed(talkers: readonly Person[], lines: readonly string[] | undefined): boolean {
  return lines === undefined || talkers.some(({ name }) => lines.includes(name));
}
