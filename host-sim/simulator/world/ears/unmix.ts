// Explains one frame from a loudspeaker as a sum of known sounds, each with a delay and a gain.
import { dot, energyOf, residualOf } from "./vectors.js";

/** One more than the floor allows, so that a third voice is noticed, and one for an alert tone. */
const MAX_PARTS = 4;
/** Shares of the frame's energy that may be left over: with no need to look further, and at most. */
const EXACT = 0.002;
const EXPLAINED = 0.08;
/** The mean square of G.711's error in soft sound, where it no longer falls with the level. */
const NOISE_FLOOR = 25;
/** Some delay of some sound will leave this much of anything, so such a part is not worth having. */
const CHANCE = 0.75;
/** Without a part, the frame must be explained this many times worse, and by more than noise. */
const MIN_IMPROVEMENT = 5;
const MIN_SHARE = 0.003;

export interface Sound {
  /** Undefined for an alert tone. */
  readonly user: string | undefined;
  /** They end when the loudspeaker's samples end. */
  readonly samples: Float64Array;
  readonly maxLag: number;
}

export interface Part {
  readonly sound: Sound;
  /** How many samples later the loudspeaker played it. */
  readonly lag: number;
}

export class Frame {
  readonly energy: number;
  readonly #samples: Float64Array;
  /** How many samples before the end of every sound the frame begins. */
  readonly #age: number;

  constructor(samples: Float64Array, age: number) {
    this.energy = energyOf(samples);
    this.#samples = samples;
    this.#age = age;
  }

  /**
   * The parts that make up the frame, or undefined if the sounds do not explain it.
   *
   * @param tiers Lists of sounds. A later list is searched only if the earlier one falls short.
   * @param guess What explained a frame nearby, which usually saves the search.
   */
  unmix(tiers: readonly (readonly Sound[])[], guess: readonly Part[]): Part[] | undefined {
    let parts = guess;
    for (const sounds of tiers) {
      if (this.#leftOver(parts) <= EXACT) break;
      const found = this.#pursue(sounds);
      if (this.#leftOver(found) < this.#leftOver(parts) / 2) parts = found;
    }
    return this.#leftOver(parts) <= EXPLAINED ? this.#essential(parts) : undefined;
  }

  /** Matching pursuit: keeps adding the sound that best explains what is left. */
  #pursue(sounds: readonly Sound[]): Part[] {
    const parts: Part[] = [];
    while (parts.length < MAX_PARTS) {
      const before = this.#leftOver(parts);
      if (before <= EXACT) break;
      const unused = sounds.filter((sound) => parts.every((part) => part.sound !== sound));
      const part = this.#bestPart(this.#residual(parts), unused);
      if (part === undefined || this.#leftOver([...parts, part]) > before * CHANCE) break;
      parts.push(part);
      // The first voice was placed with the second still in the way.
      const [first, second] = parts as [Part, Part];
      if (parts.length === 2 && this.#leftOver(parts) > EXACT) {
        const moved = this.#bestPart(this.#residual([second]), [first.sound]) ?? first;
        if (this.#leftOver([moved, second]) < this.#leftOver(parts)) parts[0] = moved;
      }
    }
    return parts;
  }

  #bestPart(target: Float64Array, sounds: readonly Sound[]): Part | undefined {
    const enough = energyOf(target) * (1 - EXACT / 2);
    const { length } = target;
    let best: Part | undefined;
    let bestScore = 0;
    for (const sound of sounds) {
      const { samples, maxLag } = sound;
      let from = samples.length - this.#age;
      let energy = energyOf(samples, from, length);
      for (let lag = 0; lag <= maxLag; lag++) {
        const product = energy > length ? dot(target, 0, samples, from, length) : 0;
        if (product > 0 && product * product > bestScore * energy) {
          bestScore = (product * product) / energy;
          best = { sound, lag };
          if (bestScore >= enough) return best;
        }
        from--;
        energy += (samples[from] as number) ** 2 - (samples[from + length] as number) ** 2;
      }
    }
    return best;
  }

  /** Drops the parts that add little. Alert tones go first, since a voice may be the same tone. */
  #essential(parts: readonly Part[]): Part[] {
    const limit = Math.max(this.#leftOver(parts) * MIN_IMPROVEMENT, MIN_SHARE);
    let kept = [...parts];
    for (const part of [...parts.filter(({ sound }) => !sound.user), ...parts.toReversed()]) {
      const others = kept.filter((other) => other !== part);
      if (this.#leftOver(others) < limit) kept = others;
    }
    return kept;
  }

  #leftOver(parts: readonly Part[]): number {
    const noise = NOISE_FLOOR * this.#samples.length;
    return Math.max(0, energyOf(this.#residual(parts)) - noise) / this.energy;
  }

  /** Each part comes at two neighbouring delays, which between them make any fraction. */
  #residual(parts: readonly Part[]): Float64Array {
    const pieces = parts.flatMap(({ sound: { samples }, lag }) => {
      const from = samples.length - this.#age - lag;
      return [from, from - 1].map((at) => samples.subarray(at, at + this.#samples.length));
    });
    return residualOf(this.#samples, pieces);
  }
}
