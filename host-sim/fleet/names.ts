import { MAX_MCPTT_ID_BYTES } from "../../src/wire/mcptt-id.js";
import { InputError } from "../files/input-error.js";
import { advice, foldName, printable, quote } from "../files/words.js";
import type { Entry } from "../files/yaml/entry.js";
import { type Value, value } from "../files/yaml/values.js";
import type { Fleet, User } from "./fleet.js";

/** The name of a user, a type or a group, in any script. */
export const NAME: Value<string> = value((name, refuse) => {
  if (name === "") return refuse("is not a name");
  if (name.length > MAX_MCPTT_ID_BYTES) return refuse("is too long for a name");
  return printable(name) === name ? name : refuse("has a control character, which a name may not");
});

/** Finds what a name refers to, in whatever case or normal form it was typed. */
export class Directory<T> {
  readonly #noun: string;
  readonly #names: string[] = [];
  readonly #byFold = new Map<string, T>();

  constructor(noun: string, named: Iterable<readonly [string, T]>) {
    this.#noun = noun;
    for (const [name, item] of named) {
      this.#names.push(name);
      this.#byFold.set(foldName(name), item);
    }
  }

  get(name: string): T | undefined {
    return this.#byFold.get(foldName(name));
  }

  /** @param others Words that are also valid here, for the message. */
  find(entry: Entry, others: readonly string[] = []): T | undefined {
    const name = entry.as(NAME);
    if (name === undefined) return undefined;
    const found = this.get(name);
    if (found !== undefined) return found;
    const hint = name.includes(",")
      ? "a list needs brackets, as in [ana, ben]"
      : advice(name, [...others, ...this.#names]);
    return entry.fail(`unknown ${this.#noun} ${quote(name)}; ${hint}`);
  }

  /** A name or a list of names, with none twice. Each comes with the place that named it. */
  findAll(entry: Entry): Map<T, Entry> {
    const found = new Map<T, Entry>();
    for (const item of entry.items()) {
      const next = this.find(item);
      if (next === undefined) continue;
      if (found.has(next)) item.fail(`${quote(item.as(NAME) ?? "")} is listed twice`);
      else found.set(next, item);
    }
    return found;
  }
}

/** The user whom a command line names. */
export function userNamed(fleet: Fleet, name: string): User {
  const user = new Directory("user", fleet.users).get(name);
  if (user) return user;
  throw new InputError(`Unknown user ${quote(name)}; ${advice(name, [...fleet.users.keys()])}`);
}

/** The reserved word that an entry holds, if it holds one of these. */
export function reservedWord<Word extends string>(
  entry: Entry,
  words: readonly Word[],
): Word | undefined {
  const { tree } = entry;
  return words.find((word) => tree.kind === "leaf" && foldName(tree.text) === foldName(word));
}
