import type { Claim } from "../rank.js";

/** Settles two claims that no arbiter stands between: by rank, then by the higher SSRC. */
export function beats(claim: Claim, other: Claim): boolean {
  return claim.rank === other.rank ? claim.ssrc > other.ssrc : claim.rank > other.rank;
}

/** The best of the other handsets' requests that are still being repeated. */
export class Contest {
  readonly #lastsMs: number;
  #best: Claim | undefined;
  #heardAtMs = 0;

  constructor(lastsMs: number) {
    this.#lastsMs = lastsMs;
  }

  rival(nowMs: number): Claim | undefined {
    return nowMs - this.#heardAtMs < this.#lastsMs ? this.#best : undefined;
  }

  requested(claim: Claim, nowMs: number): void {
    const rival = this.rival(nowMs);
    if (claim.member.receiveOnly) return;
    if (rival !== undefined && rival.ssrc !== claim.ssrc && beats(rival, claim)) return;
    this.#best = claim;
    this.#heardAtMs = nowMs;
  }

  released(ssrc: number): void {
    if (this.#best?.ssrc === ssrc) this.#best = undefined;
  }
}
