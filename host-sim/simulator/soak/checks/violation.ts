import type { Trace } from "../observe/trace.js";

export const RULES = {
  throw: "No node throws.",
  button: "Voice leaves a handset only while its button is held and it shows that it may talk.",
  "new-press": "A request starts only with a press, and stays in the call that it was made in.",
  answer: "Every press is answered.",
  "talk-limit": "A talker is warned before the talk limit, and cut off at it.",
  talkers: "A call never has more talkers than it allows.",
  privacy: "Nobody hears a voice that they may not.",
  mixing: "Two voices are heard together only by those who hear both in a dual override.",
  rights: "Nobody declares, calls or is offered what the fleet does not allow them.",
  declared: "A handset shows the call type that its user declared, and whose any other is.",
  "call-end": "A private call ends at its time limit, and each party hears and sees any end.",
  light: "One LED tells each answer to a press from the others.",
  recall: "Without faults, an emergency reaches everyone who has its group selected.",
  notice: "Without faults, everyone is told who overrides, and of an emergency.",
  service: "Without faults, everyone is in the call that they should be in.",
  state: "Without faults, the screens of a call agree on its floor.",
  hearing: "Without faults, everyone hears exactly whom they should.",
  rank: "Without faults, the floor goes by rank, override mode and queue order.",
} as const;

export type Rule = keyof typeof RULES;

export interface Violation {
  readonly rule: Rule;
  readonly atMs: number;
  /** What was seen, as a sentence without its full stop. */
  readonly seen: string;
}

export type Checker = (trace: Trace) => Iterable<Violation>;

export function namesOf(people: readonly { readonly name: string }[]): string {
  return people.map(({ name }) => name).join(", ") || "nobody";
}
