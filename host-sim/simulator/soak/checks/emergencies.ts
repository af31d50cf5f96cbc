// Who is shown an emergency, whose it is, and whom it reaches.
import { MENU_ITEMS } from "../observe/hands.js";
import {
  BADGES,
  declaredIn,
  isInCall,
  isPrompt,
  LINGER_MS,
  type Person,
} from "../observe/person.js";
import type { Trace } from "../observe/trace.js";
import { type Call, callOf, emergencyIn } from "./snapshot.js";
import type { Violation } from "./violation.js";

/** These hold whatever the network does. */
export function* checkDeclarations(trace: Trace): Iterable<Violation> {
  for (const person of trace.people.filter(({ isRadio }) => !isRadio)) {
    const { name, views, declared } = person;
    const moments = [...views.changes, ...declared.changes].map(({ atMs }) => atMs + LINGER_MS);
    for (const atMs of moments.filter((it) => it >= 0 && it <= trace.scenario.durationMs)) {
      const { badges = [], menu } = views.at(atMs).screen ?? {};
      const shown = declaredIn(badges);
      // A server that cannot hear her ranks her as normal, and her handset is right to warn of it.
      const isUnheard = badges.includes("NOT ALLOWED") && !trace.conditions.isCalm(atMs);
      const isRight = (type: string): boolean => (isUnheard ? type !== "normal" : type === shown);
      if (!person.mayDeclare(shown)) {
        yield { rule: "rights", atMs, seen: `${name} declares ${shown}, without the right` };
      } else if (!declared.ever(atMs - LINGER_MS, atMs + 1, isRight)) {
        yield {
          rule: "declared",
          atMs,
          seen: `${name} shows ${shown}, having declared ${declared.at(atMs)}`,
        };
      }
      for (const label of menu?.title === "Menu" ? menu.items : []) {
        if (!isOffered(person, label))
          yield { rule: "rights", atMs, seen: `${name} is offered ${label}` };
      }
      for (const [type, word] of Object.entries(BADGES)) {
        const whose = badges.find((badge) => badge.startsWith(`${word}: `))?.slice(word.length + 2);
        const other = whose === undefined ? undefined : trace.person(whose);
        if (other && (other === person || !other.declared.ever(0, atMs, (it) => it === type))) {
          yield { rule: "declared", atMs, seen: `${name} blames ${whose} for ${type}` };
        }
      }
    }
  }
}

function isOffered(person: Person, label: string): boolean {
  const intent = MENU_ITEMS[label];
  if (label === "Private call") return person.user.mayCall;
  return intent?.do !== "callType" || person.mayDeclare(intent.callType);
}

/** A private call is no ordinary one to a party who has an emergency, or is shown the other's. */
export function isInEmergencyCall({ views }: Person, atMs: number): boolean {
  const view = views.at(atMs);
  return isInCall(view) && (view.screen?.badges ?? []).some((it) => it.startsWith("EMERGENCY"));
}

/** Whether a group's emergency has reached all who have that group selected. */
export function* recallFaults(trace: Trace, calls: Call[], atMs: number): Iterable<string> {
  for (const person of trace.people) {
    const talker = emergencyIn(calls, person.selected.at(atMs), atMs);
    const call = callOf(calls, person);
    if (talker && call.kind !== "group" && !isInEmergencyCall(person, atMs)) {
      yield `${person.name} stays in ${call.name}, through ${talker.name}'s emergency`;
    }
  }
}

/** Whether each screen of a call says who overrides, and who talks in an urgent type. */
export function* noticeFaults({ members, talkers, terms }: Call, atMs: number): Iterable<string> {
  if (terms.isOpenLine) return;
  for (const person of members) {
    const view = person.views.at(atMs);
    if (view.screen === undefined || isPrompt(view)) continue;
    const { lines, badges } = view.screen;
    const [top] = talkers;
    const isNamed = lines.some((line) => line.split(" ")[0] === top?.name);
    // A notice and a reason can fill both lines.
    if (talkers.length === 2 && top !== person && !isNamed && view.shows === "listening") {
      yield `${person.name} is not told that ${top?.name} overrides`;
    }
    const others = talkers.filter((it) => it !== person);
    const urgent = others.find(({ declared }) => declared.at(atMs) === "emergency");
    const isTold = badges.includes(`EMERGENCY: ${urgent?.name}`);
    if (urgent && urgent === top && !isTold)
      yield `${person.name} is not told of ${urgent.name}'s emergency`;
  }
}
