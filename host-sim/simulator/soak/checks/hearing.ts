// Who hears whom, and how loudly, in a call that is at rest.
import type { Person } from "../observe/person.js";
import { AUDIBLE } from "../observe/sound.js";
import type { Trace } from "../observe/trace.js";
import { type Call, callOf } from "./snapshot.js";
import { type Hear, hearIn } from "./terms.js";
import { namesOf } from "./violation.js";

/** Half-way in decibels between a voice as spoken and one that is 6 dB lower. */
const FULL = Math.SQRT1_2;
/** Five voice packets. */
const STREAM_WINDOW_MS = 100;

export function* hearingFaults(trace: Trace, calls: Call[], atMs: number): Iterable<string> {
  const relays = trace.relays.filter((it) => it.atMs <= atMs && it.atMs > atMs - STREAM_WINDOW_MS);
  for (const listener of trace.people) {
    const call = callOf(calls, listener);
    const levelOf = (talker: Person): number => listener.sound.steadyLevel(talker.toneHz, atMs);
    const heard = trace.people.filter((talker) => levelOf(talker) >= AUDIBLE);
    const set = hearIn(trace, listener, call.terms);
    const hear = listener.choseOverriding.at(atMs) ? "overriding" : set;
    const due = dueTo(trace, listener, calls, hear, atMs);
    if (listener.hasSetVolume.at(atMs)) continue;
    if (listener.isRadio && call.keyedRadios.length > 0 && !listener.button.at(atMs)) {
      // The radios' channel stays with whoever took it first: the IWF or a keyed radio.
      if (heard.length === 0) yield `${listener.name} hears nobody on a busy channel`;
    } else if (heard.length !== due.length || heard.some((talker) => !due.includes(talker))) {
      yield `${listener.name} hears ${namesOf(heard)}, not ${namesOf(due)}`;
    } else if (due.some((talker, index) => levelOf(talker) >= FULL !== (index === 0))) {
      const levels = due.map((talker) => levelOf(talker).toFixed(2));
      yield `${listener.name} hears ${namesOf(due)} at ${levels.join(", ")} of full volume`;
    }

    // One who may choose the overriding talker is sent that stream too, so the choice is instant.
    const sendable = listener.user.mayChooseOverriding && set === "overridden" ? "both" : set;
    const allowed = call.kind === "monitor" ? due : voicesFor(listener, call, sendable);
    for (const { ssrc } of relays.filter(({ to }) => to === listener)) {
      const from = trace.streams.get(ssrc)?.from;
      if (allowed.some((talker) => (from ? talker === from : talker.isRadio))) continue;
      yield `${listener.name} is sent the voice of ${from?.name ?? "a radio"}`;
    }
  }
  if (!trace.fleet.privateCalls.overriddenAudioTo.recorder) return;
  for (const { kind, terms, talkers } of calls) {
    const under = kind === "private" && !terms.isOpenLine ? talkers[1] : undefined;
    const isRecorded = relays.some(
      ({ to, ssrc }) => !to && trace.streams.get(ssrc)?.from === under,
    );
    if (under && !isRecorded) yield `the recorder does not get ${under.name}`;
  }
}

/** The louder voice comes first. */
function dueTo(trace: Trace, listener: Person, calls: Call[], hear: Hear, atMs: number): Person[] {
  const call = callOf(calls, listener);
  if (call.kind === "monitor") {
    return callOf(calls, trace.person(listener.views.at(atMs).title)).talkers.slice(1);
  }
  const isSending = listener.isRadio ? listener.button.at(atMs) : call.talkers.includes(listener);
  const isDeaf = isSending && listener.user.audio === "half-duplex";
  return isDeaf ? [] : voicesFor(listener, call, hear);
}

function voicesFor(listener: Person, { talkers, terms }: Call, hear: Hear): Person[] {
  const isOverride = talkers.length === 2 && !terms.isOpenLine;
  const left = isOverride ? { overriding: 1, overridden: 0, both: -1 }[hear] : -1;
  return talkers.filter((it, index) => index !== left && it !== listener && !it.user.receiveOnly);
}
