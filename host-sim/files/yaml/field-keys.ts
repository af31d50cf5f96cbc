// Matching a map's keys against those that it may have.

import { advice, foldWord, listOf, nearest, quote } from "../words.js";
import type { Pair, Tree } from "./tree.js";

const SECRET_KEYS = ["password", "key"];

export function keyFor<Key extends string>(typed: string, keys: readonly Key[]): Key | undefined {
  if (keys.includes(typed as Key)) return typed as Key;
  const folded = foldWord(typed);
  return keys.find((key) => foldWord(key) === folded);
}

/** What to ask for when `found` stands where a map should. It may be a secret, so it is not shown. */
export function shapeOf(keys: readonly string[], found: Tree): string {
  const joined = found.kind === "leaf" ? keyRunIntoValue(found.text, keys) : undefined;
  return joined === undefined
    ? `a map with the keys ${listOf(keys, "or")}`
    : `a map, and ${needsColon(joined)}`;
}

/** @param before The valid keys that came before it in the same map. */
export function explainUnknownKey(
  { key, lone }: Pair,
  keys: readonly string[],
  before: Readonly<Record<string, { readonly line: number } | undefined>>,
  elsewhere: Readonly<Record<string, string>>,
): { cause: string; meant: string | undefined } {
  const known = keyFor(key.text, Object.keys(elsewhere));
  if (known) return { cause: `${known} is not set here: ${elsewhere[known]}`, meant: undefined };
  const joined = lone ? keyRunIntoValue(key.text, keys) : undefined;
  if (joined !== undefined) return { cause: needsColon(joined), meant: joined };
  const meant = nearest(key.text, keys);
  // A comma or a lost colon turns part of a secret into a key, which must not be repeated.
  const mayBeSecret = SECRET_KEYS.some(
    (name) => (lone && keys.includes(name)) || (key.line > 0 && before[name]?.line === key.line),
  );
  const hint = meant === undefined ? "" : `; did you mean ${quote(meant)}?`;
  const cause = mayBeSecret
    ? `unknown key, or a secret with a comma that needs quotes${hint}`
    : `unknown key ${quote(key.text)}; ${advice(key.text, keys)}`;
  return { cause, meant };
}

function keyRunIntoValue(text: string, keys: readonly string[]): string | undefined {
  const [start = "", rest] = text.split(/[:=：\s]/);
  return rest === undefined ? undefined : keyFor(start, keys);
}

function needsColon(key: string): string {
  return `${quote(key)} needs a colon and a space before its value`;
}
