// Matching what people type against what is valid, and saying it back to them.
import { distance } from "fastest-levenshtein";

const MAX_QUOTED = 60;
const MAX_LISTED = 24;

/** Without stray or invisible spaces, and with accents composed. */
export function tidy(text: string): string {
  return text
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, "")
    .replace(/\p{Zs}+/gu, " ")
    .trim()
    .normalize("NFC");
}

/** Two names are the same name when this is equal. */
export function foldName(name: string): string {
  return tidy(name).normalize("NFKC").toLowerCase().toUpperCase().normalize("NFC");
}

/** Makes `talkLimit`, `Talk Limit`, `talk-limit` and `TALK_LIMIT` one word. */
export function foldWord(word: string): string {
  return foldName(word).replace(/[\s_\p{Pd}]/gu, "");
}

/** Text from a file, cut short, safe on a terminal, and without a secret that a slip ran into it. */
export function quote(typed: string): string {
  const text = typed.replace(/(password[\s:=]|key[:=]).*|[0-9a-f]{24}.*/is, "$1...");
  const short = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text;
  return `"${printable(short)}"`;
}

export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** `a`, `a or b`, `a, b or c`. */
export function listOf(words: readonly string[], joiner: "and" | "or"): string {
  if (words.length > MAX_LISTED) {
    return `${words.slice(0, MAX_LISTED).join(", ")} ${joiner} ${words.length - MAX_LISTED} more`;
  }
  return words.length < 2
    ? words.join("")
    : `${words.slice(0, -1).join(", ")} ${joiner} ${words.at(-1)}`;
}

/** The valid word that `typed` may be a slip for. */
export function nearest(typed: string, valid: readonly string[]): string | undefined {
  const word = foldWord(typed.slice(0, MAX_QUOTED));
  let best: string | undefined;
  let least = Math.max(1, Math.floor(word.length / 2)) + 0.5;
  for (const candidate of valid) {
    const folded = foldWord(candidate);
    const edits = distance(word, folded);
    // Swapped letters, or a word cut short, are one slip. A shared first letter settles ties.
    const swapped = edits === 2 && sorted(word) === sorted(folded);
    const oneSlip = swapped || (word.length >= 3 && folded.startsWith(word));
    const cost = (oneSlip ? Math.min(edits, 1) : edits) + (word[0] === folded[0] ? 0 : 0.25);
    if (cost < least && (swapped || edits < Math.max(word.length, folded.length))) {
      [best, least] = [candidate, cost];
    }
  }
  return best;
}

function sorted(word: string): string {
  return [...word].sort().join("");
}

/** The end of a message about a word that is not valid. */
export function advice(typed: string, valid: readonly string[]): string {
  const near = nearest(typed, valid);
  if (near !== undefined) return `did you mean ${quote(near)}?`;
  return valid.length === 0 ? "none is defined" : `use ${listOf(valid, "or")}`;
}

/** A path, as it would be typed in a command that we suggest. */
export function shellWord(path: string): string {
  return /^[\p{L}\p{N}_./:-]+$/u.test(path) ? path : `'${path.replaceAll("'", `'\\''`)}'`;
}
