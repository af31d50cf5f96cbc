// The small grammar that SIP, MIME and SDP share. Their text is kept as one character for each
// byte, so that lengths are byte counts and what is echoed comes back unchanged.
import { bytesOfAscii, textOfAscii } from "./text.js";

/** Short runs keep within the device's stack, and XS finds a character by counting up to it. */
const RUN = 64;

export function textOf(bytes: Uint8Array): string {
  const copy = textOfAscii(bytes, 0, bytes.length);
  if (copy !== undefined) return copy;
  const runs: string[] = [];
  for (let at = 0; at < bytes.length; at += RUN) {
    runs.push(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + RUN)));
  }
  return runs.join("");
}

export function bytesOf(text: string): Uint8Array {
  const copy = bytesOfAscii(text);
  if (copy) return copy;
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at += RUN) {
    const run = text.slice(at, at + RUN);
    let index = run.length;
    while (index-- > 0) bytes[at + index] = run.charCodeAt(index);
  }
  return bytes;
}

/** What comes before the first blank line and what comes after it. Lines may end in LF alone. */
export function splitAtBlankLine(text: string): [head: string, rest: string] | undefined {
  const strict = text.indexOf("\n\r\n");
  const loose = text.indexOf("\n\n");
  if (loose >= 0 && (strict < 0 || loose < strict)) {
    return [text.slice(0, loose), text.slice(loose + 2)];
  }
  return strict < 0 ? undefined : [text.slice(0, strict), text.slice(strict + 3)];
}

/** A whole number of at most 32 bits, written in decimal digits and nothing else. */
export function decimal(text: string | undefined): number | undefined {
  if (!text || text.length > 10) return undefined;
  for (const digit of text) if (digit < "0" || digit > "9") return undefined;
  return Number(text) > 0xffffffff ? undefined : Number(text);
}

export function isIpv4(text: string): boolean {
  const parts = text.split(".", 5);
  return parts.length === 4 && parts.every((part) => part === `${(decimal(part) ?? 0) & 255}`);
}

/** No header that we read has more list items or parameters than this. Later ones are ignored. */
const MAX_ITEMS = 24;

/** Splits at each `separator` that is outside quotes and angle brackets, and trims the items. */
export function splitList(text: string, separator: string): string[] {
  const items: string[] = [];
  let start = 0;
  for (let at = 0; items.length < MAX_ITEMS; ) {
    const next = text.indexOf(separator, at);
    const opening = next < 0 ? -1 : firstOpening(text, at);
    if (opening >= 0 && opening < next) {
      at = afterClosing(text, opening);
      continue;
    }
    items.push(text.slice(start, next < 0 ? text.length : next).trim());
    if (next < 0) break;
    at = start = next + 1;
  }
  return items;
}

/** The value of `name` among `name=value` items, unquoted; "" if it stands alone. */
export function valueIn(items: readonly string[], name: string): string | undefined {
  for (const item of items) {
    const equals = item.indexOf("=");
    if ((equals < 0 ? item : item.slice(0, equals)).trim().toLowerCase() !== name) continue;
    return equals < 0 ? "" : unquoted(item.slice(equals + 1).trim());
  }
  return undefined;
}

/** A `;name=value` parameter of a header, as opposed to one of the URI inside it. */
export function parameter(header: string, name: string): string | undefined {
  return valueIn(splitList(header, ";").slice(1), name);
}

/** The URI in a From, To, Contact or Route header. */
export function uriIn(header: string): string {
  const address = splitList(header, ";")[0] as string;
  return address.endsWith(">") ? address.slice(address.lastIndexOf("<") + 1, -1) : address;
}

export function quoted(text: string): string {
  return `"${text.split("\\").join("\\\\").split('"').join('\\"')}"`;
}

function unquoted(text: string): string {
  if (text.length < 2 || !text.startsWith('"') || !text.endsWith('"')) return text;
  const pieces = text.slice(1, -1).split("\\\\");
  return pieces.map((piece) => piece.split("\\").join("")).join("\\");
}

function firstOpening(text: string, from: number): number {
  const quote = text.indexOf('"', from);
  const angle = text.indexOf("<", from);
  return quote < 0 || (angle >= 0 && angle < quote) ? angle : quote;
}

function afterClosing(text: string, opening: number): number {
  if (text[opening] === "<") return text.indexOf(">", opening) + 1 || text.length;
  for (let at = opening + 1; ; ) {
    const quote = text.indexOf('"', at);
    if (quote < 0) return text.length;
    const backslash = text.indexOf("\\", at);
    if (backslash < 0 || backslash > quote) return quote + 1;
    at = backslash + 2;
  }
}
