import type { Talker } from "./machine.js";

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

/**
 * The SSRCs to play, of the talkers that are known. `under` goes 6 dB below `main`.
 * @param hasFloor Whether the listener is talking too, which makes any other talker an override.
 */
export function streamsFor(
  hear: Hear,
  talker: Talker | undefined,
  overriding: Talker | undefined,
  hasFloor = false,
): { readonly main: number | undefined; readonly under: number | undefined } {
  if (hasFloor && !(overriding ? hearsOverriding(hear) : hearsOverridden(hear))) {
    return { main: undefined, under: undefined };
  }
  if (talker === undefined || overriding === undefined) {
    return { main: (talker ?? overriding)?.ssrc, under: undefined };
  }
  return {
    main: (hearsOverriding(hear) ? overriding : talker).ssrc,
    under: hear === "both" ? talker.ssrc : undefined,
  };
}
