import type { ZodType } from "zod";
import { InputError } from "../input-error.js";
import { readTextFile, type TextFile } from "../text-file.js";
import { foldName, foldWord, printable, quote, tidy } from "../words.js";
import { explainUnknownKey, keyFor, shapeOf } from "./field-keys.js";
import type { Mistakes } from "./mistakes.js";
import { type Pair, type Tree, treeOf } from "./tree.js";
import { treeOfYaml } from "./yaml-tree.js";

export type Fields<Key extends string> = { readonly [key in Key]?: Entry };

const NULLS = ["", "~", "null", "Null", "NULL"];

/**
 * One value of a file, and where it stands. A method that finds a mistake records it and returns
 * nothing, so that reading goes on to the next one.
 */
export class Entry {
  readonly tree: Tree;
  readonly file: string;
  readonly #path: string;
  readonly #mistakes: Mistakes;

  private constructor(tree: Tree, file: string, path: string, mistakes: Mistakes) {
    this.tree = tree;
    this.file = file;
    this.#path = path;
    this.#mistakes = mistakes;
  }

  static ofFile(path: string, mistakes: Mistakes): Entry {
    return Entry.#ofText(readTextFile(path), path, mistakes);
  }

  static #ofText({ text, encoding }: TextFile, path: string, mistakes: Mistakes): Entry {
    if (encoding === "windows-1252") {
      mistakes.notes.push(`${path}: read as Windows-1252; if a name looks wrong, save it as UTF-8`);
    }
    return new Entry(treeOfYaml(text, path, mistakes), path, "", mistakes);
  }

  static ofValue(value: unknown, mistakes: Mistakes): Entry {
    return new Entry(treeOf(value), "", "", mistakes);
  }

  get line(): number {
    return this.tree.line;
  }

  get isWholeFile(): boolean {
    return this.file !== "" && this.#path === "";
  }

  get isEmpty(): boolean {
    return this.tree.kind === "leaf" && this.tree.bare && NULLS.includes(this.tree.text);
  }

  /** Empty, or a map or a list with nothing in it. */
  get isBlank(): boolean {
    if (this.tree.kind === "list") return this.tree.items.length === 0;
    return this.isEmpty || (this.tree.kind === "table" && this.tree.pairs.length === 0);
  }

  fail(cause: string): undefined {
    this.#mistakes.add(this, this.#about(cause));
    return undefined;
  }

  /** For what is valid, but may not be what the writer wants. */
  note(doubt: string): void {
    this.#mistakes.note(this, this.#about(doubt));
  }

  /** The value that these keys lead to. Where the file lacks one, it stands at the last that it has. */
  at(keys: readonly string[]): Entry {
    const [key, ...rest] = keys;
    if (key === undefined) return this;
    return (this.peek(key) ?? this.#child(this.tree, key)).at(rest);
  }

  /** For a mistake that makes the rest of the file meaningless. */
  stop(cause: string): never {
    return this.#mistakes.stop(this, cause);
  }

  /** Opens a file that this value names. Its mistakes are reported with this file's. */
  open(path: string): Entry {
    let file: TextFile;
    try {
      file = readTextFile(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.stop(`${this.#path}: ${error.message}`);
    }
    return Entry.#ofText(file, path, this.#mistakes);
  }

  as<T>(schema: ZodType<T, string>): T | undefined {
    if (this.tree.kind !== "leaf") return this.fail("takes one value, not a list or a map");
    if (this.tree.text === "") return this.fail("the value is missing");
    const result = schema.safeParse(this.tree.text);
    return result.success ? result.data : this.fail(result.error.issues[0]?.message ?? "not valid");
  }

  /** A single value counts as a list of one. */
  items(): Entry[] {
    if (this.tree.kind === "list") return this.tree.items.map((item) => this.#child(item));
    return this.isEmpty ? [] : [this];
  }

  /** A map whose keys are names that the writer chose. */
  named(): { readonly name: Entry; readonly value: Entry }[] {
    return this.#pairs(foldName, () => "a map of names, each followed by a colon").map(
      ({ key, value }) => ({
        name: this.#child(key),
        value: this.#child(value, printable(tidy(key.text).slice(0, 60))),
      }),
    );
  }

  /**
   * A map with these keys, in the file's order.
   * @param elsewhere Advice for keys that people may expect here, and that no spelling would mend.
   */
  fields<Key extends string>(
    keys: readonly Key[],
    required: readonly Key[] = [],
    elsewhere: Readonly<Record<string, string>> = {},
  ): Fields<Key> {
    const fields: { [key in Key]?: Entry } = {};
    const misspelt = new Set<string | undefined>();
    const pairs = this.#pairs(foldWord, () => shapeOf(keys, this.tree));
    for (const pair of pairs) {
      const key = keyFor(pair.key.text, keys);
      if (key !== undefined) fields[key] = this.#child(pair.value, key);
      else {
        const { cause, meant } = explainUnknownKey(pair, keys, fields, elsewhere);
        this.#child(pair.key).#failShape(cause);
        misspelt.add(meant);
      }
    }
    if (this.tree.kind === "table" || this.isEmpty) {
      for (const key of required) {
        if (!fields[key] && !misspelt.has(key)) this.fail(`${quote(key)} is missing`);
      }
    }
    return fields;
  }

  /** Looks at one key, and finds no fault with any. */
  peek(key: string): Entry | undefined {
    const pairs = this.tree.kind === "table" ? this.tree.pairs : [];
    const pair =
      pairs.find((it) => it.key.text === key) ??
      pairs.find((it) => foldWord(it.key.text) === foldWord(key));
    return pair && this.#child(pair.value, key);
  }

  #about(text: string): string {
    return this.#path ? `${this.#path}: ${text}` : text;
  }

  #failShape(cause: string): void {
    this.#mistakes.addOfShape(this, this.#about(cause));
  }

  #child(tree: Tree, key?: string): Entry {
    const path = key === undefined ? this.#path : this.#path ? `${this.#path}.${key}` : key;
    return new Entry(tree, this.file, path, this.#mistakes);
  }

  #pairs(fold: (key: string) => string, expected: () => string): Pair[] {
    if (this.tree.kind !== "table") {
      if (!this.isEmpty) this.#failShape(`must be ${expected()}`);
      return [];
    }
    const pairs = new Map<string, Pair>();
    for (const pair of this.tree.pairs) {
      const folded = fold(pair.key.text);
      const earlier = pairs.get(folded);
      if (earlier === undefined || (earlier.merged && !pair.merged)) pairs.set(folded, pair);
      else if (!pair.merged) {
        const { text, line } = earlier.key;
        const where = line > 0 ? ` on line ${line}` : "";
        const how = text === pair.key.text ? "" : "; case, spacing and accent forms do not count";
        this.#child(pair.key).fail(`${quote(pair.key.text)} repeats ${quote(text)}${where}${how}`);
      }
    }
    return [...pairs.values()];
  }
}
