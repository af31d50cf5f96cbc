import { InputError } from "../input-error.js";
import { MAX_MISTAKES } from "../limits.js";

/** A shorter file is parsed in about half a second. */
const LONG_FILE_LENGTH = 2 ** 19;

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

  note(location: Location, doubt: string): void {
    const text = placed(location, doubt);
    if (this.notes.length < MAX_MISTAKES && !this.notes.includes(text)) this.notes.push(text);
  }

  /** For a key or a shape that is wrong whatever the rest of the file says. */
  addOfShape(location: Location, cause: string): void {
    this.add(location, cause);
  }

  /** Whether to read only the start of a file that is this long. */
  cutsShort(_length: number): boolean {
    return false;
  }

  add(location: Location, cause: string): void {
    const lines = this.#byFile.get(location.file) ?? new Map<string, number>();
    this.#byFile.set(location.file, lines.set(placed(location, cause), location.line));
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

/**
 * A first reading, which takes only the start of a long file. Parsing megabytes takes seconds, and
 * a file that was never meant for Keyup shows that in its first lines.
 */
export class Glance extends Mistakes {
  /** The mistakes that a whole reading would find too. */
  readonly ofShape = new Mistakes();
  wasCutShort = false;

  override addOfShape(location: Location, cause: string): void {
    this.ofShape.add(location, cause);
    super.addOfShape(location, cause);
  }

  override cutsShort(length: number): boolean {
    const isLong = length > LONG_FILE_LENGTH;
    this.wasCutShort ||= isLong;
    return isLong;
  }

  /** Nothing may be done on the strength of a part of a file. */
  override throwIfAny(): void {
    super.throwIfAny();
    if (this.wasCutShort) throw new InputError("Only the start of the file has been read.");
  }
}

function placed({ file, line }: Location, text: string): string {
  const place = line > 0 ? `${file}:${line}` : file;
  return place ? `${place}: ${text}` : text;
}
