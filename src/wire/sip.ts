// SIP messages (RFC 3261), one to a datagram.
import type { Endpoint } from "../../hal/ports/link.js";
import { compacted, headerName, headerValue, itemsIn, linesOf } from "./sip-headers.js";
import { bytesOf, decimal, parameter, splitAtBlankLine, splitList, textOf } from "./sip-text.js";

export const MAX_SIP_BYTES = 4096;
/** A longer message is written with compact header names, to keep it in one Ethernet frame. */
const COMPACT_ABOVE_BYTES = 1200;
const VERSION = "SIP/2.0";

export interface SipMessage {
  /** 0 in a request. */
  readonly status: number;
  /** In a response, that of its request. */
  readonly method: string;
  /** The Request-URI; "" in a response. */
  readonly uri: string;
  /** The nearest hop first. */
  readonly via: readonly string[];
  readonly from: string;
  readonly to: string;
  readonly callId: string;
  readonly cseq: number;
  /** All other header lines but Content-Length. */
  readonly headers: readonly string[];
  readonly body: string;
}

/** Header lines and a body, to add to a request or a response. */
export interface Content {
  readonly headers: readonly string[];
  readonly body?: string;
}

const OWN_FIELDS: readonly string[] = Object.freeze([
  "via",
  "from",
  "to",
  "call-id",
  "cseq",
  "content-length",
]);

const REASONS: readonly string[] = Object.freeze([
  "100 Trying",
  "200 OK",
  "400 Bad Request",
  "401 Unauthorized",
  "403 Forbidden",
  "404 Not Found",
  "405 Method Not Allowed",
  "412 Conditional Request Failed",
  "420 Bad Extension",
  "422 Session Interval Too Small",
  "480 Temporarily Unavailable",
  "481 No Such Call",
  "486 Busy Here",
  "487 Request Terminated",
  "488 Not Acceptable Here",
  "489 Bad Event",
  "491 Request Pending",
  "503 Service Unavailable",
  "603 Decline",
]);

/** Undefined unless the datagram is a whole message with every header that SIP requires. */
export function decodeSip(datagram: Uint8Array): SipMessage | undefined {
  // Every start line begins with a capital, so most rubbish is turned away before it is copied.
  const initial = datagram[0] ?? 0;
  if (datagram.length > MAX_SIP_BYTES || initial < 0x41 || initial > 0x5a) return undefined;
  const [head, rest] = splitAtBlankLine(textOf(datagram)) ?? [];
  const lines = head === undefined ? undefined : linesOf(head);
  if (lines === undefined || rest === undefined) return undefined;

  const [first, second, third] = (lines.shift() as string).split(" ", 3);
  const own = OWN_FIELDS.map((): string[] => []);
  const valuesOf = (name: string): string[] => own[OWN_FIELDS.indexOf(name)] as string[];
  const headers: string[] = [];
  for (const line of lines) {
    const name = headerName(line);
    if (name === "") return undefined;
    if (OWN_FIELDS.includes(name)) valuesOf(name).push(headerValue(line));
    else headers.push(line);
  }
  const sequence = (valuesOf("cseq")[0] ?? "").split("\t").join(" ");
  const space = sequence.indexOf(" ");
  const cseq = decimal(sequence.slice(0, Math.max(0, space)));
  const method = sequence.slice(space + 1).trim();
  const via = itemsIn(valuesOf("via"));
  const from = valuesOf("from")[0];
  const to = valuesOf("to")[0];
  const callId = valuesOf("call-id")[0];
  const length = decimal(valuesOf("content-length")[0] ?? `${rest.length}`);
  if (cseq === undefined || via.length === 0 || !from || !to || !callId) return undefined;
  if (length === undefined || length > rest.length || !second) return undefined;

  const isResponse = first === VERSION;
  const status = isResponse ? (decimal(second) ?? 0) : 0;
  if (isResponse ? status < 100 || status > 699 : first !== method || third !== VERSION) {
    return undefined;
  }
  const uri = isResponse ? "" : second;
  return { status, method, uri, via, from, to, callId, cseq, headers, body: rest.slice(0, length) };
}

/** @param mayCompact False for another make, since not all of them read compact names. */
export function encodeSip(message: SipMessage, mayCompact = true): Uint8Array {
  const { status, method, body } = message;
  const start = status === 0 ? `${method} ${message.uri} ${VERSION}` : statusLine(status);
  const lines = [
    ...message.via.map((via) => `Via: ${via}`),
    `From: ${message.from}`,
    `To: ${message.to}`,
    `Call-ID: ${message.callId}`,
    `CSeq: ${message.cseq} ${method}`,
    ...message.headers,
    `Content-Length: ${body.length}`,
  ];
  const length = lines.reduce((sum, line) => sum + line.length + 2, start.length + body.length);
  const written = mayCompact && length > COMPACT_ABOVE_BYTES ? lines.map(compacted) : lines;
  return bytesOf(`${start}\r\n${written.join("\r\n")}\r\n\r\n${body}`);
}

function statusLine(status: number): string {
  const reason = REASONS.find((text) => text.startsWith(`${status} `));
  return `${VERSION} ${reason ?? `${status} Other`}`;
}

/**
 * The response to `request`, which came from `source`. Its Via says where that was (RFC 3581).
 * `tag` goes on a To header that has none.
 */
export function responseTo(
  request: SipMessage,
  source: Endpoint,
  status: number,
  tag: string,
  content?: Content,
): SipMessage {
  const [nearest, ...others] = request.via;
  const tagged = status === 100 || tagOf(request.to) !== undefined;
  return {
    ...request,
    status,
    uri: "",
    via: [seenFrom(nearest as string, source), ...others],
    to: tagged ? request.to : `${request.to};tag=${tag}`,
    headers: content?.headers ?? [],
    body: content?.body ?? "",
  };
}

function seenFrom(via: string, { address, port }: Endpoint): string {
  const items = splitList(via, ";");
  const at = items.indexOf("rport");
  if (at >= 0) items[at] = `rport=${port};received=${address}`;
  else if (!`${items[0]}:`.includes(` ${address}:`)) items.push(`received=${address}`);
  return items.join(";");
}

export function tagOf(fromOrTo: string): string | undefined {
  return parameter(fromOrTo, "tag");
}

export function isChallenge({ status }: SipMessage): boolean {
  return status === 401 || status === 407;
}

export function isSuccess({ status }: SipMessage): boolean {
  return status >= 200 && status < 300;
}
