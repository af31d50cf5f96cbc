const HISTORY_PERIODS = 5;
const FULL_LEVEL = 4096;
/** A gap dies away over 40 ms. */
const FADE_PERIODS = 8;
/** The pitch is sought from 5 to 15 ms, by the last 10. */
const MAX_PITCH_PERIODS = 3;
const MATCH_PERIODS = 2;

/**
 * Sees each period on its way to the loudspeaker, and carries the sound's pitch on through periods
 * that the script did not supply. Lost packets are not its job: the jitter buffer conceals those.
 */
export class GapFiller {
  inGap = true;
  readonly #period: number;
  /** The periods before the one in hand, and then that one, which starts at `#now`. */
  readonly #line: Int16Array;
  readonly #now: number;
  #pitch = 0;
  #level = 0;

  constructor(period: number) {
    this.#period = period;
    this.#now = HISTORY_PERIODS * period;
    this.#line = new Int16Array(this.#now + period);
  }

  /** Returns whether there was a sound to carry on. */
  beginGap(): boolean {
    const last = this.#line.subarray(this.#now - this.#period, this.#now);
    const wasSounding = last.some((sample) => sample !== 0);
    this.inGap = true;
    if (wasSounding) {
      this.#pitch = this.#bestPitch();
      this.#level = FULL_LEVEL;
    }
    return wasSounding;
  }

  /** Takes a real period. After a gap it fades that in, in place. */
  pass(samples: Int16Array): void {
    const line = this.#line;
    const now = this.#now;
    const period = this.#period;
    if (this.inGap && this.#level === 0) line.fill(0);
    line.set(samples, now);
    for (let i = 0; this.inGap && i < period; i++) {
      const madeUp = ((line[now + i - this.#pitch] as number) * this.#level) >> 12;
      samples[i] = (madeUp * (period - i) + (line[now + i] as number) * i) / period;
    }
    this.inGap = false;
    this.#level = 0;
    line.copyWithin(0, period);
  }

  /** Writes a period of the gap, which at the end is its last. Returns false for silence. */
  makeUp(samples: Int16Array, isEnd: boolean): boolean {
    const [line, now, period, from] = [this.#line, this.#now, this.#period, this.#level];
    if (from === 0) {
      samples.fill(0);
      return false;
    }
    this.#level = isEnd ? 0 : from - FULL_LEVEL / FADE_PERIODS;
    for (let i = 0; i < period; i++) {
      const sample = line[now + i - this.#pitch] as number;
      line[now + i] = sample;
      samples[i] = (sample * (from - Math.trunc(((from - this.#level) * i) / period))) >> 12;
    }
    line.copyWithin(0, period);
    return true;
  }

  /** By the least difference, over 40 samples at either rate. The longest wins a tie. */
  #bestPitch(): number {
    const [line, now, period] = [this.#line, this.#now, this.#period];
    let [best, bestSum] = [0, Infinity];
    for (let pitch = MAX_PITCH_PERIODS * period; pitch >= period; pitch--) {
      let sum = 0;
      for (let i = now - MATCH_PERIODS * period; i < now; i += period / 20) {
        sum += Math.abs((line[i] as number) - (line[i - pitch] as number));
      }
      if (sum < bestSum) [best, bestSum] = [pitch, sum];
    }
    return best;
  }
}
