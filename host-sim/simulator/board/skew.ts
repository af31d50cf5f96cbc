/** Carries a stream of samples between two clocks that nearly agree, by linear interpolation. */
export class Skew {
  /** The sample before the next input block, which lies at place -1 in it. */
  #last = 0;

  reset(): void {
    this.#last = 0;
  }

  /** Writes `count` samples at `to`, taken at places `first`, `first + step` and so on in the input. */
  convert(
    input: Int16Array,
    length: number,
    first: number,
    step: number,
    output: Int16Array,
    to: number,
    count: number,
  ): void {
    if (first === 0 && step === 1 && count === input.length) {
      output.set(input, to);
    } else {
      for (let i = 0; i < count; i++) {
        const place = first + i * step;
        const index = Math.max(0, Math.min(Math.ceil(place), length - 1));
        const before = index === 0 ? this.#last : (input[index - 1] as number);
        const after = input[index] as number;
        output[to + i] = Math.round(after + (before - after) * (index - place));
      }
    }
    this.#last = input[length - 1] as number;
  }
}
