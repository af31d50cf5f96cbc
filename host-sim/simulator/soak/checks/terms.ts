// What the fleet file says of a call. These rules are written again here, apart from the arbiter's.
import type { Fleet, Group } from "../../../fleet/fleet.js";
import type { Person, View } from "../observe/person.js";
import type { Trace } from "../observe/trace.js";

export type Hear = Group["hear"];

export interface Terms {
  readonly rules: Group["rules"];
  readonly group: Group | undefined;
  readonly isDirect: boolean;
  /** A full-duplex private call, which has no floor. */
  readonly isOpenLine: boolean;
}

export function termsOf({ fleet }: Trace, person: Person, { kind, title }: View): Terms {
  const group = kind === "group" ? fleet.groups.get(title) : undefined;
  const isOpenLine =
    kind === "private" &&
    fleet.privateCalls.duplex === "full" &&
    [person.user, fleet.users.get(title)].every((user) => user?.audio === "full-duplex");
  const { rules } = group ?? fleet.privateCalls;
  return { rules, group, isDirect: group?.mode === "off-network", isOpenLine };
}

/** What the administrator lets a person hear in a dual override. */
export function hearIn({ fleet }: Trace, person: Person, { group }: Terms): Hear {
  if (group === undefined) return fleet.privateCalls.overriddenAudioTo.peer ? "both" : "overriding";
  if (!person.isRadio) return person.user.hear ?? group.hear;
  // The radios share one channel, which carries the least that any of them may hear.
  const hears = group.members.flatMap((it) => (it.radio === "lmr" ? (it.hear ?? group.hear) : []));
  return hears.includes("overriding")
    ? "overriding"
    : hears.includes("overridden")
      ? "overridden"
      : "both";
}

export interface Standing {
  /** Higher wins. */
  readonly rank: number;
  readonly mayOverride: boolean;
}

/** The standing of the press that a person is holding. */
export function standingOf({ callTypes, groups }: Fleet, person: Person, atMs: number): Standing {
  const types: readonly string[] = callTypes;
  const urgency = types.indexOf(person.declared.at(atMs)) - types.indexOf("normal");
  const { kind, title } = person.views.at(atMs);
  const inGroup = kind === "group" ? groups.get(title)?.priorities.get(person.name) : undefined;
  const priority = inGroup ?? person.user.priority;
  const { mayOverride } = person.user;
  return { rank: 1000 * urgency + priority, mayOverride: mayOverride || urgency > 0 };
}
