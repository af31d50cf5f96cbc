import type { ZodType } from "zod";
import { InputError } from "../input-error.js";
import { readTextFile, type TextFile } from "./files.js";
import { FORMAT_VERSION } from "./limits.js";
import type { Mistakes } from "./mistakes.js";
import { type Pair, type Tree, treeOf } from "./tree.js";
import { advice, foldName, foldWord, listOf, nearest, printable, quote, tidy } from "./words.js";
import { treeOfYaml } from "./yaml-tree.js";

export type Fields<Key extends string> = { readonly [key in Key]?: Entry };

const NULLS = ["", "~", "null", "Null", "NULL"];
const SECRET_KEYS = ["password", "key"];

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

  /** Empty, or a map with nothing in it. */
  get isBlank(): boolean {
    return this.isEmpty || (this.tree.kind === "table" && this.tree.pairs.length === 0);
  }

  fail(cause: string): undefined {
    this.#mistakes.add(this, this.#path ? `${this.#path}: ${cause}` : cause);
    return undefined;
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
    return this.tree.kind === "leaf" && this.tree.text === "" ? [] : [this];
  }

  /** A map whose keys are names that the writer chose. */
  named(): { readonly name: Entry; readonly value: Entry }[] {
    return this.#pairs(foldName, "a map of names, each followed by a colon").map(
      ({ key, value }) => ({
        name: this.#child(key),
        value: this.#child(value, printable(tidy(key.text).slice(0, 60))),
      }),
    );
  }

  /** A map with these keys, in the file's order. */
  fields<Key extends string>(keys: readonly Key[], required: readonly Key[] = []): Fields<Key> {
    const fields: { [key in Key]?: Entry } = {};
    const misspelt = new Set<string | undefined>();
    const pairs = this.#pairs(foldWord, () => `a map with the keys ${listOf(keys, "or")}`);
    for (const pair of pairs) {
      const key = keyFor(pair.key.text, keys);
      if (key !== undefined) fields[key] = this.#child(pair.value, key);
      else misspelt.add(this.#refuseKey(pair, keys, fields));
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
    const pair = pairs.find((pair) => foldWord(pair.key.text) === foldWord(key));
    return pair && this.#child(pair.value, key);
  }

  /** Another version's keys may mean other things, so nothing more is read from one. */
  checkVersion(): void {
    const entry = this.peek("version");
    if (entry === undefined) return;
    const text = entry.tree.kind === "leaf" ? tidy(entry.tree.text) : "";
    const version = /^v?\d{1,9}(\.\d{1,9})?$/i.test(text)
      ? Number(text.replace(/v/i, ""))
      : undefined;
    const reads = `this Keyup reads version ${FORMAT_VERSION}`;
    if (version === undefined) entry.fail(`must be a number, and ${reads}`);
    else if (version > FORMAT_VERSION) {
      entry.stop(`the file is version ${version}, which is newer: ${reads}; update Keyup`);
    } else if (version < FORMAT_VERSION) {
      entry.stop(`the file is version ${version}, which is older than any release: ${reads}`);
    }
  }

  #child(tree: Tree, key?: string): Entry {
    const path = key === undefined ? this.#path : this.#path ? `${this.#path}.${key}` : key;
    return new Entry(tree, this.file, path, this.#mistakes);
  }

  #pairs(fold: (key: string) => string, expected: string | (() => string)): Pair[] {
    if (this.tree.kind !== "table") {
      if (!this.isEmpty)
        this.fail(`must be ${typeof expected === "string" ? expected : expected()}`);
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

  /** Returns the key that was probably meant. */
  #refuseKey({ key, value }: Pair, keys: readonly string[], before: Fields<string>) {
    const entry = this.#child(key);
    const [start = "", rest] = key.text.split(/[:=\s]/);
    const joined = rest === undefined ? undefined : keyFor(start, keys);
    // A comma or a lost colon turns part of a secret into a key, which must not be repeated.
    const followsSecret = SECRET_KEYS.some(
      (name) => key.line > 0 && before[name]?.line === key.line,
    );
    const loose = this.#child(value).isEmpty && keys.some((name) => SECRET_KEYS.includes(name));
    if (joined !== undefined && this.#child(value).isEmpty) {
      entry.fail(`${quote(joined)} needs a colon and a space before its value`);
      return joined;
    }
    const near = nearest(key.text, keys);
    if (followsSecret || loose) {
      const hint = near === undefined ? "" : `; did you mean ${quote(near)}?`;
      entry.fail(`unknown key, or a secret with a comma that needs quotes${hint}`);
    } else entry.fail(`unknown key ${quote(key.text)}; ${advice(key.text, keys)}`);
    return near;
  }
}

function keyFor<Key extends string>(typed: string, keys: readonly Key[]): Key | undefined {
  if (keys.includes(typed as Key)) return typed as Key;
  const folded = foldWord(typed);
  return keys.find((key) => foldWord(key) === folded);
}
