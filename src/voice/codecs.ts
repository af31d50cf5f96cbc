import type { Codec } from "../wire/rtp.js";

/** What a handset set to `codec` offers, the best first. Every Keyup takes PCMU. */
export function codecsOf(codec: Codec): Codec[] {
  return codec === "g722" ? [codec, "pcmu"] : [codec];
}
