import { InputError } from "../input-error.js";
import { MAX_MISTAKES } from "../limits.js";

export interface Location {
  /** Empty for a value that came from no file. */
  readonly file: string;
  /** 0 when unknown. */
  readonly line: number;
}

/** Gathers what is wrong with a file and the files it names, so that one run reports it all. */
export class Mistakes {
  /** Doubts that do not stop a file from being used. */
  readonly notes: string[] = [];
  readonly #byFile = new Map<string, Map<string, number>>();
  #count = 0;

  add({ file, line }: Location, cause: string): void {
    const lines = this.#byFile.get(file) ?? new Map<string, number>();
    const place = line > 0 ? `${file}:${line}` : file;
    this.#byFile.set(file, lines.set(place ? `${place}: ${cause}` : cause, line));
    if (++this.#count === MAX_MISTAKES) {
      throw new InputError(`${this.#text()}\nStopped after ${MAX_MISTAKES} mistakes.`);
    }
  }

  /** For a mistake that leaves nothing more to read. */
  stop(location: Location, cause: string): never {
    this.add(location, cause);
    throw new InputError(this.#text());
  }

  throwIfAny(): void {
    if (this.#count > 0) throw new InputError(this.#text());
  }

  #text(): string {
    return [...this.#byFile.values()]
      .flatMap((lines) => [...lines].sort((a, b) => a[1] - b[1]).map(([text]) => text))
      .join("\n");
  }
}
