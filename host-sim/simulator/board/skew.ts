/** Carries a stream of samples between two clocks that nearly agree, by linear interpolation. */
export class Skew {
  /** How many samples go in for each that comes out. */
  step = 1;
  /** Where the next output sample lies in the next input block. At -1 is `#last`. */
  #position = 0;
  #last = 0;

  reset(): void {
    this.#position = 0;
    this.#last = 0;
  }

  /** How many samples the next block of `count` will become. */
  lengthOf(count: number): number {
    return Math.floor((count - 1 - this.#position) / this.step) + 1;
  }

  /** Returns how many samples it wrote. */
  convert(input: Int16Array, count: number, output: Int16Array): number {
    const length = this.lengthOf(count);
    for (let i = 0; i < length; i++) {
      const position = this.#position + i * this.step;
      const index = Math.max(0, Math.min(Math.ceil(position), count - 1));
      const before = index === 0 ? this.#last : (input[index - 1] as number);
      const after = input[index] as number;
      output[i] = Math.round(after + (before - after) * (index - position));
    }
    this.#position += length * this.step - count;
    this.#last = input[count - 1] as number;
    return length;
  }
}
