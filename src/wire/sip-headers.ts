// Header lines, as SIP and the parts of a multipart body have them. They stay a list of lines:
// an object keyed by a stranger's header names would fill the device's table of keys.
import { splitList } from "./sip-text.js";

export const MAX_HEADERS = 64;

/** RFC 3261 7.3.3, and RFCs 3841, 4028 and 6665 for the last three. */
const COMPACT_LETTERS = "vftimclkaxo";
const COMPACT_NAMES: readonly string[] = Object.freeze([
  "via",
  "from",
  "to",
  "call-id",
  "contact",
  "content-type",
  "content-length",
  "supported",
  "accept-contact",
  "session-expires",
  "event",
]);

/** Unfolds `head` into lines, or gives undefined if there are too many or one hides a CR. */
export function linesOf(head: string): string[] | undefined {
  const raw = head.split("\n", MAX_HEADERS + 2);
  if (raw.length > MAX_HEADERS + 1) return undefined;
  const lines: string[] = [];
  for (const line of raw) {
    const text = line.endsWith("\r") ? line.slice(0, -1) : line;
    if (text.includes("\r")) return undefined;
    const folded = lines.length > 0 && (text.startsWith(" ") || text.startsWith("\t"));
    lines.push(folded ? `${lines.pop()} ${text.trim()}` : text);
  }
  return lines;
}

/** The line's full name in lower case; "" if it is not a header. */
export function headerName(line: string): string {
  const name = line
    .slice(0, Math.max(0, line.indexOf(":")))
    .trim()
    .toLowerCase();
  return (name.length === 1 && COMPACT_NAMES[COMPACT_LETTERS.indexOf(name)]) || name;
}

export function headerValue(line: string): string {
  return line.slice(line.indexOf(":") + 1).trim();
}

export function compacted(line: string): string {
  const letter = COMPACT_LETTERS[COMPACT_NAMES.indexOf(headerName(line))];
  return letter === undefined ? line : `${letter}: ${headerValue(line)}`;
}

/** The value of each line of this name, which is given in full and in lower case. */
export function allHeaders(lines: readonly string[], name: string): string[] {
  // Most lines are ruled out by their first letter, which costs no new string.
  const initial = name.charCodeAt(0);
  const letter = COMPACT_LETTERS.charCodeAt(COMPACT_NAMES.indexOf(name));
  const values: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as string;
    const first = line.charCodeAt(0) | 0x20;
    if (first !== initial && first !== letter) continue;
    if (headerName(line) === name) values.push(headerValue(line));
  }
  return values;
}

export function header(lines: readonly string[], name: string): string | undefined {
  return allHeaders(lines, name)[0];
}

/** The items of a header that may be repeated, separated by commas, or both. */
export function headerList(lines: readonly string[], name: string): string[] {
  return itemsIn(allHeaders(lines, name));
}

export function itemsIn(values: readonly string[]): string[] {
  return splitList(values.join(","), ",").filter((item) => item !== "");
}
