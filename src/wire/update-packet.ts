// How a handset and its server talk of updates, on their SIP ports. docs/updates.md has the scheme.
//   mark 4 | key ID 8 | session 12 | nonce 12 | [text length 2 | JSON | piece] | tag 16
import type { Aead, Crypto } from "../../hal/ports/crypto.js";
import { readUint16, readUint32, writeUint16, writeUint32 } from "./bytes.js";
import { decodeUtf8, encodeUtf8 } from "./text.js";

/** No SIP message starts with ESC. Then come "KU" and the version. */
const MARK = 0x1b4b5531;
export const KEY_ID_AT = 4;
export const SESSION_AT = 12;
export const NONCE_AT = 24;
export const CLEAR_BYTES = 36;
const TEXT_AT = CLEAR_BYTES + 2;
const TAG_BYTES = 16;
const KEY_BYTES = 16;
export const PIECE_BYTES = 1024;
export const MAX_PACKET_BYTES = 1400;
/** The first byte of a nonce. A handset's ends in the number of its request. */
export const FROM_HANDSET = 0;
export const FROM_SERVER = 1;

export type Kind = "settings" | "firmware";

/** What a handset says of itself. The server keeps fields that it does not know too. */
export interface Report {
  /** The ID of the settings in use, and the latest version of their form that the firmware reads. */
  readonly settings: string;
  readonly form: number;
  /** Only a board has these. */
  readonly board?: string;
  readonly version?: string;
  readonly slotBytes?: number;
  readonly batteryPercent?: number;
  readonly signalDbm?: number;
  /** The IDs of what it has tried, and gone back from. */
  readonly failedSettings?: string;
  readonly failedFirmware?: string;
}

export interface Offer {
  /** The start of a digest, in hex. */
  readonly id: string;
  readonly length: number;
}

export type Request =
  | { readonly ask: "news"; readonly report: Report }
  | { readonly ask: Kind; readonly id: string; readonly offset: number };

export interface Answer {
  /** The number of the request. Without one, the server asks the handset to ask for news. */
  readonly to?: number;
  /** The request is to be made again with this, which shows that it is no recording. */
  readonly ticket?: string;
  /** To a request for news: what the handset should have, if that is not what it runs. */
  readonly settings?: Offer;
  readonly firmware?: Offer;
  /** To a request for a piece: others are fetching, so ask later. Otherwise no piece means gone. */
  readonly later?: boolean;
}

export interface Opened {
  readonly fields: Readonly<Record<string, unknown>>;
  readonly piece: Uint8Array;
}

export function isUpdatePacket(bytes: Uint8Array): boolean {
  return bytes.length >= TEXT_AT + TAG_BYTES && readUint32(bytes, 0) === MARK;
}

export function keyIdOf(crypto: Crypto, userKey: Uint8Array): Uint8Array {
  return crypto.hmacSha256(userKey, encodeUtf8("update key id")).slice(0, SESSION_AT - KEY_ID_AT);
}

export function sessionAead(crypto: Crypto, userKey: Uint8Array, session: Uint8Array): Aead {
  const secret = crypto.hmacSha256(userKey, encodeUtf8("update"));
  return crypto.aead(crypto.hmacSha256(secret, session).slice(0, KEY_BYTES));
}

/** `head` is the clear part, less its mark. */
export function sealUpdate(
  aead: Aead,
  head: Uint8Array,
  fields: object,
  piece?: Uint8Array,
): Uint8Array {
  const text = encodeUtf8(JSON.stringify(fields));
  const length = TEXT_AT + text.length + (piece?.length ?? 0);
  const bytes = new Uint8Array(length + TAG_BYTES);
  bytes.set(head);
  writeUint32(bytes, 0, MARK);
  writeUint16(bytes, CLEAR_BYTES, text.length);
  bytes.set(text, TEXT_AT);
  if (piece) bytes.set(piece, TEXT_AT + text.length);
  aead.seal(bytes.slice(NONCE_AT, CLEAR_BYTES), bytes, CLEAR_BYTES, length);
  return bytes;
}

/** Works in place. Undefined unless it is authentic, from that side, and well formed. */
export function openUpdate(aead: Aead, bytes: Uint8Array, from: number): Opened | undefined {
  const length = bytes.length - TAG_BYTES;
  if (!isUpdatePacket(bytes) || bytes.length > MAX_PACKET_BYTES || bytes[NONCE_AT] !== from) {
    return undefined;
  }
  const nonce = new Uint8Array(bytes.subarray(NONCE_AT, CLEAR_BYTES));
  if (!aead.open(nonce, bytes, CLEAR_BYTES, length)) return undefined;
  const textEnd = TEXT_AT + readUint16(bytes, CLEAR_BYTES);
  try {
    const fields = textEnd <= length && JSON.parse(decodeUtf8(bytes, TEXT_AT, textEnd));
    const isObject = typeof fields === "object" && fields !== null;
    return isObject ? { fields, piece: bytes.subarray(textEnd, length) } : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined unless it is an offer of something that fits. */
export function offerIn(value: unknown, maxBytes: number): Offer | undefined {
  const { id, length } = (value ?? {}) as Record<string, unknown>;
  if (typeof id !== "string" || !Number.isInteger(length)) return undefined;
  return (length as number) > 0 && (length as number) <= maxBytes ? (value as Offer) : undefined;
}
