// multipart/mixed bodies (RFC 2046 5.1), one level deep.
import type { Content } from "./sip.js";
import { header, linesOf } from "./sip-headers.js";
import { parameter, splitAtBlankLine, splitList } from "./sip-text.js";

export const MAX_PARTS = 8;

/** No line of the SDP or XML that we write starts with a hyphen, so one letter is enough. */
const BOUNDARY = "k";

export function encodeMultipart(parts: readonly Content[]): Content {
  const texts = parts.map(
    ({ headers, body }) => `--${BOUNDARY}\r\n${headers.join("\r\n")}\r\n\r\n${body}\r\n`,
  );
  return {
    headers: [`Content-Type: multipart/mixed;boundary=${BOUNDARY}`],
    body: `${texts.join("")}--${BOUNDARY}--\r\n`,
  };
}

/** The body of this media type, whether it is the whole of `content` or one of its parts. */
export function bodyOfType(content: Content, type: string): string | undefined {
  if (typeOf(content.headers) === type) return content.body;
  const boundary = parameter(header(content.headers, "content-type") ?? "", "boundary");
  if (!boundary || !typeOf(content.headers).startsWith("multipart/")) return undefined;
  for (const part of `\n${content.body}`.split(`\n--${boundary}`, MAX_PARTS + 1).slice(1)) {
    if (part.startsWith("--")) break;
    const [head = "", body = ""] = splitAtBlankLine(part) ?? [];
    // The first line is what is left of the boundary's own.
    if (typeOf(linesOf(head)?.slice(1) ?? []) !== type) continue;
    return body.endsWith("\r") ? body.slice(0, -1) : body;
  }
  return undefined;
}

function typeOf(headers: readonly string[]): string {
  return (splitList(header(headers, "content-type") ?? "", ";")[0] as string).toLowerCase();
}
