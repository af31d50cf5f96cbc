/** Carries a stream of samples between two clocks that nearly agree, by linear interpolation. */
export class Skew {
  /** Where the next output sample lies in the next input block. At -1 is `#last`. */
  #position = 0;
  #last = 0;

  reset(): void {
    this.#position = 0;
    this.#last = 0;
  }

  /** Takes `step` input samples for each one that it writes, and returns how many it wrote. */
  convert(input: Int16Array, count: number, output: Int16Array, step: number): number {
    let written = 0;
    if (step === 1 && this.#position === 0) {
      output.set(input);
      written = count;
    } else {
      let position = this.#position;
      for (; position <= count - 1; position += step) {
        const index = Math.ceil(position);
        const before = index === 0 ? this.#last : (input[index - 1] as number);
        const after = input[index] as number;
        output[written++] = Math.round(after + (before - after) * (index - position));
      }
      this.#position = position - count;
    }
    this.#last = input[count - 1] as number;
    return written;
  }
}
