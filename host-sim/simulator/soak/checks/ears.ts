// What may never come out of a loudspeaker or reach the recorder, whatever the network does.
import { callsIn, isTalking, type Person, type View } from "../observe/person.js";
import { WINDOW_MS } from "../observe/sound.js";
import type { Trace } from "../observe/trace.js";
import { hearIn, termsOf } from "./terms.js";
import { namesOf, type Violation } from "./violation.js";

/** A full jitter buffer, the concealment that follows it, and the loudspeaker's own buffers. */
const PLAYOUT_MS = 320 + 60 + 20;
/** A link that has come in bunches or stalled makes the buffer deeper. */
const DEEP_PLAYOUT_MS = 560 + 60 + 20;
/** A change of call drops the jitter buffer, which leaves a fade and the loudspeaker's buffers. */
const FADE_MS = 40;
/** A change of talker can fall across two windows, and concealment can fake a soft note in two. */
const SURE_WINDOWS = 3;
const LOUD = 0.5;

export function* checkEars(trace: Trace): Iterable<Violation> {
  for (const listener of trace.people) yield* checkLoudspeaker(trace, listener);
  yield* checkRecorder(trace);
}

function* checkLoudspeaker(trace: Trace, listener: Person): Iterable<Violation> {
  const { name, sound } = listener;
  const windowsHeard = trace.people.map(() => 0);
  for (let atMs = 0; atMs < trace.scenario.durationMs; atMs += WINDOW_MS) {
    if (!sound.isOn(atMs)) {
      windowsHeard.fill(0);
      continue;
    }
    const lasting: Person[] = [];
    for (const [index, talker] of trace.people.entries()) {
      const isHeard = sound.has(talker.toneHz, atMs);
      const windows = isHeard ? (windowsHeard[index] as number) + 1 : 0;
      windowsHeard[index] = windows;
      if (windows >= SURE_WINDOWS) lasting.push(talker);
      const isSure =
        windows >= SURE_WINDOWS || (windows > 1 && sound.level(talker.toneHz, atMs) > LOUD);
      if (isSure && !mayHear(trace, listener, talker, atMs)) {
        const seen = `${name} hears ${talker.name} in ${listener.views.at(atMs).call}`;
        yield { rule: "privacy", atMs, seen };
      }
    }
    if (lasting.length > 2 || (lasting.length === 2 && !mayHearBoth(trace, listener, atMs))) {
      yield { rule: "mixing", atMs, seen: `${name} hears ${namesOf(lasting)} together` };
    }
  }
}

function mayHear(trace: Trace, listener: Person, talker: Person, atMs: number): boolean {
  if (listener === talker) return false;
  // A radio's sound has been through the IWF's jitter buffer as well as its own.
  const playoutMs = trace.conditions.isClean(0, atMs) ? PLAYOUT_MS : DEEP_PLAYOUT_MS;
  const lagMs = 2 * trace.conditions.hopMs(atMs) + playoutMs * (listener.isRadio ? 2 : 1);
  const [fromMs, toMs] = [atMs - lagMs, atMs + WINDOW_MS];
  const isMeantFor = (view: View): boolean => {
    const talksHere = (it: View): boolean => isTalking(it) && reaches(trace, it, talker, view);
    if (view.kind === "monitor" && !isDiscreetListener(trace, listener)) return false;
    if (!talker.isRadio)
      return !talker.user.receiveOnly && talker.views.ever(fromMs, toMs, talksHere);
    if (talker.views.last.call !== view.call || !talker.button.ever(fromMs, toMs, Boolean)) {
      return false;
    }
    // Radios hear each other whatever the floor. An IWF that missed a radio's name uses another's.
    const names = trace.conditions.isCalm(atMs) ? [talker] : trace.people.filter((p) => p.isRadio);
    return listener.isRadio || names.some(({ views }) => views.ever(fromMs, toMs, talksHere));
  };
  return listener.views.ever(atMs - FADE_MS, toMs, (view) => callsIn(view).some(isMeantFor));
}

/** Whether what a talker says, while seeing `spoken`, is meant for someone who sees `heard`. */
function reaches(trace: Trace, spoken: View, talker: Person, heard: View): boolean {
  if (heard.kind !== "monitor") return spoken.call === heard.call;
  return isDualPrivate(trace, talker, spoken) && [talker.name, spoken.title].includes(heard.title);
}

function isDiscreetListener({ fleet }: Trace, { user }: Person): boolean {
  return fleet.privateCalls.overriddenAudioTo.listeners.includes(user);
}

function isDualPrivate(trace: Trace, talker: Person, view: View): boolean {
  const { rules, isOpenLine } = termsOf(trace, talker, view);
  return view.kind === "private" && rules.override === "dual" && !isOpenLine;
}

function mayHearBoth(trace: Trace, listener: Person, atMs: number): boolean {
  const sinceMs = atMs - SURE_WINDOWS * WINDOW_MS;
  const isWilling = listener.choseOverriding.ever(sinceMs, atMs, (chose) => !chose);
  return callsIn(listener.views.at(sinceMs)).some((view) => {
    const terms = termsOf(trace, listener, view);
    return (
      isWilling && terms.rules.override === "dual" && hearIn(trace, listener, terms) === "both"
    );
  });
}

function* checkRecorder(trace: Trace): Iterable<Violation> {
  const { conditions, fleet } = trace;
  for (const { atMs, ssrc } of trace.relays.filter(({ to }) => to === undefined)) {
    const stream = trace.streams.get(ssrc);
    const hopMs = conditions.hopMs(atMs);
    // A talker learns of an override one hop late, or after a fault perhaps never.
    const isOverridden = ({ shows }: View): boolean => shows === "talking-overridden";
    const mayRecord =
      stream &&
      fleet.privateCalls.overriddenAudioTo.recorder &&
      isDualPrivate(trace, stream.from, stream.view) &&
      (!conditions.isCalm(atMs + hopMs) ||
        stream.from.views.ever(
          atMs - hopMs,
          atMs + hopMs,
          (v) => isOverridden(v) || !isTalking(v),
        ));
    if (!mayRecord) {
      yield { rule: "privacy", atMs, seen: `the recorder gets ${stream?.from.name ?? "a radio"}` };
    }
  }
}
