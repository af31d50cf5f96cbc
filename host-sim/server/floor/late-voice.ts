import type { Claim } from "../../../src/floor/rank.js";

const LATE_MS = 300;

/**
 * Voice that its own Floor Release has overtaken on the way. For a moment it is expected from the
 * last to release, and is relayed if that talker was alone and nobody has talked since.
 */
export class LateVoice {
  #last: { readonly claim: Claim; readonly untilMs: number; relayed: boolean } | undefined;

  released(claim: Claim, talkedAlone: boolean, nowMs: number): void {
    this.#last = { claim, untilMs: nowMs + LATE_MS, relayed: talkedAlone };
  }

  /** Listeners have gone on to a later talker. */
  superseded(): void {
    if (this.#last) this.#last.relayed = false;
  }

  /** Whether voice from this participant is merely late, and so no offence. */
  isExpectedFrom(uri: string, nowMs: number): boolean {
    return this.#last?.claim.member.uri === uri && nowMs <= this.#last.untilMs;
  }

  isRelayed(ssrc: number): boolean {
    return this.#last?.claim.ssrc === ssrc && this.#last.relayed;
  }
}
