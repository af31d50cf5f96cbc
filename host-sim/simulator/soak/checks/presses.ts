// The rules that tie one handset to its own button. They hold whatever the network does.
import { FRAME_MS } from "../../../../src/wire/rtp.js";
import type { Change } from "../observe/history.js";
import {
  isAsking,
  isPrompt,
  isTalking,
  LINGER_MS,
  type Person,
  type View,
} from "../observe/person.js";
import type { Trace } from "../observe/trace.js";
import { termsOf } from "./terms.js";
import type { Violation } from "./violation.js";

/** The button is read again 20 ms after an edge, by a clock that may drift. */
const DEBOUNCE_MS = 22;
/** The debounce, and the sound that is still in the microphone's buffers. */
const LAST_WORD_MS = DEBOUNCE_MS + 30;
/** Ten tries of the last press's release and ten of this request, on a slow link. */
const ANSWER_MS = 8000;
/** Floor Granted gives the time left in whole seconds. */
const DURATION_ROUNDING_MS = 1000;
const LIMIT_SLACK_MS = 10;
/** The IWF counts whole frames, from the first that it passes on. */
const RADIO_SLACK_MS = 100;

export function* checkPresses(trace: Trace): Iterable<Violation> {
  for (const person of trace.people.filter(({ isRadio }) => !isRadio)) {
    yield* checkVoice(trace, person);
    yield* checkRequests(trace, person);
    yield* checkAnswers(trace, person);
    yield* checkTalkLimit(trace, person);
  }
  for (const radio of trace.people.filter(({ isRadio }) => isRadio))
    yield* checkRadioLimit(trace, radio);
}

function* checkVoice(trace: Trace, person: Person): Iterable<Violation> {
  const { name, views, button } = person;
  for (const atMs of person.voiceSentAtMs) {
    const isOpenLine = views.ever(atMs, atMs, (view) => termsOf(trace, person, view).isOpenLine);
    if (!views.ever(atMs, atMs, isTalking)) {
      yield { rule: "button", atMs, seen: `${name} sends voice, showing ${views.at(atMs).shows}` };
    } else if (!isOpenLine && !button.ever(atMs - LAST_WORD_MS, atMs, Boolean)) {
      yield { rule: "button", atMs, seen: `${name} sends voice with the button up` };
    } else if (person.user.receiveOnly) {
      yield { rule: "button", atMs, seen: `${name} sends voice, and is receive-only` };
    }
  }
}

function* checkRequests(trace: Trace, person: Person): Iterable<Violation> {
  const { name, views, button } = person;
  for (const [index, { atMs, value: view }] of views.changes.entries()) {
    const before = views.changes[index - 1]?.value;
    if (before === undefined || termsOf(trace, person, view).isOpenLine) continue;
    const hasGoneOn = isAsking(before);
    const pressedAtMs = lastPressMs(person, atMs);
    const isWhereMade = ({ call }: View): boolean => call === view.call;
    if (isAsking(view) && !hasGoneOn && atMs - pressedAtMs > DEBOUNCE_MS) {
      yield { rule: "new-press", atMs, seen: `${name} goes from ${before.shows} to ${view.shows}` };
    } else if (
      isTalking(view) &&
      !views.ever(beforeBouncesMs(person, pressedAtMs), pressedAtMs + LAST_WORD_MS, isWhereMade)
    ) {
      yield { rule: "new-press", atMs, seen: `${name} talks in ${view.call} on an earlier press` };
    }
    const isHeld = !button.ever(atMs - LAST_WORD_MS, atMs, (isDown) => !isDown);
    const hasLeft = before.call !== view.call || person.dialledAtMs.at(atMs) === atMs;
    const wasWaiting = hasGoneOn && !isTalking(before) && !hasLeft;
    if (wasWaiting && isHeld && isAtRest(view) && views.at(atMs) === view) {
      yield { rule: "answer", atMs, seen: `${name}'s request ends without a word` };
    }
  }
}

function* checkAnswers(trace: Trace, person: Person): Iterable<Violation> {
  const { name, views, button, poweredAtMs } = person;
  for (const [index, { atMs, value: isDown }] of button.changes.entries()) {
    const endMs = button.changes[index + 1]?.atMs ?? trace.scenario.durationMs;
    const isNew = !mayBeBounce(person, index);
    const dueMs = atMs + DEBOUNCE_MS;
    if (!isDown || !isNew || endMs <= dueMs || poweredAtMs.at(dueMs) >= atMs) continue;
    // A call that comes in at that moment takes the press's place, with a tone and a screen.
    const { call } = views.at(atMs - 1);
    const hasCallCome = views.ever(atMs, dueMs + LINGER_MS, (view) => view.call !== call);
    const isAnswer = (view: View) => !isAtRest(view) || termsOf(trace, person, view).isOpenLine;
    if (!hasCallCome && !views.ever(atMs, dueMs, isAnswer)) {
      yield { rule: "answer", atMs: dueMs, seen: `${name}'s press changes nothing` };
    }
    const lateMs = atMs + ANSWER_MS;
    if (lateMs < endMs && !views.ever(dueMs, lateMs, ({ shows }) => shows !== "requesting")) {
      yield { rule: "answer", atMs: lateMs, seen: `${name} has waited since ${atMs} ms` };
    }
  }
}

function* checkTalkLimit(trace: Trace, person: Person): Iterable<Violation> {
  const { conditions, scenario } = trace;
  const { name, views } = person;
  let start: Change<View> | undefined;
  for (const [index, change] of views.changes.entries()) {
    if (!isTalking(change.value)) start = undefined;
    else if (start?.value.call !== change.value.call) start = change;
    const terms = start && termsOf(trace, person, start.value);
    if (start === undefined || terms === undefined || terms.isOpenLine) continue;
    const next = views.changes[index + 1];
    const atMs = next?.atMs ?? scenario.durationMs;
    const overMs = atMs - start.atMs - terms.rules.talkLimitMs;
    const isCalm = conditions.isCalm(start.atMs) && conditions.isClean(start.atMs, atMs);
    const slackMs = LIMIT_SLACK_MS + (isCalm || terms.isDirect ? 0 : DURATION_ROUNDING_MS);
    const isCutOff = isCalm && next?.value.shows === "timed-out";
    // A frozen script sends nothing, and cannot change its screen.
    const isLate = Math.min(overMs, atMs - person.thawsAtMs.at(atMs)) > slackMs;
    if (isLate || (isCutOff && overMs < -slackMs)) {
      yield { rule: "talk-limit", atMs, seen: `${name} has talked for ${atMs - start.atMs} ms` };
    } else if (isCutOff && !isPrompt(change.value) && change.value.screen?.headline !== "FINISH") {
      yield { rule: "talk-limit", atMs, seen: `${name} is cut off with no warning` };
    }
  }
}

/** A radio is granted again after each override, and the grants of one press add up. */
function* checkRadioLimit(trace: Trace, radio: Person): Iterable<Violation> {
  const { name, views, button } = radio;
  const { talkLimitMs } = termsOf(trace, radio, views.last).rules;
  let talkedMs = 0;
  for (let atMs = 0; atMs < trace.scenario.durationMs; atMs += FRAME_MS) {
    const isCounted =
      !button.ever(atMs - FRAME_MS, atMs, (isDown) => !isDown) && trace.conditions.isCalm(atMs);
    if (!isCounted) talkedMs = 0;
    else if (isTalking(views.at(atMs))) talkedMs += FRAME_MS;
    if (talkedMs > talkLimitMs + RADIO_SLACK_MS) {
      yield {
        rule: "talk-limit",
        atMs,
        seen: `${name} has talked for ${talkedMs} ms in one press`,
      };
      return;
    }
  }
}

function isAtRest({ shows }: View): boolean {
  return shows === "idle" || shows === "listening";
}

/** A release that is shorter than the debounce may pass for a bounce of the press before it. */
function mayBeBounce({ button }: Person, index: number): boolean {
  const [release, press] = [button.changes[index - 1], button.changes[index]];
  return release !== undefined && press !== undefined && press.atMs - release.atMs <= DEBOUNCE_MS;
}

/** When the last press began, if all that may be its bounces are. */
function beforeBouncesMs(person: Person, atMs: number): number {
  const { changes } = person.button;
  let index = changes.findLastIndex((change) => change.value && change.atMs <= atMs);
  while (mayBeBounce(person, index)) index -= 2;
  return changes[index]?.atMs ?? Number.NEGATIVE_INFINITY;
}

function lastPressMs({ button }: Person, atMs: number): number {
  const presses = button.changes.filter((change) => change.value && change.atMs <= atMs);
  return presses.at(-1)?.atMs ?? Number.NEGATIVE_INFINITY;
}
