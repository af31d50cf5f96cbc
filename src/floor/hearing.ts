/** Which talker a listener hears in a dual override. */
export type Hear = "overriding" | "overridden" | "both";

export function hearsOverriding(hear: Hear): boolean {
  return hear !== "overridden";
}

export function hearsOverridden(hear: Hear): boolean {
  return hear !== "overriding";
}

/** What a listener is sent: a choice made on the handset must work at once, without asking. */
export function mayHear(hear: Hear, mayChooseOverriding: boolean): Hear {
  return mayChooseOverriding && hear === "overridden" ? "both" : hear;
}
