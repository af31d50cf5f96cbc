// The value of each floor control field (TS 24.380 8.2.3), to and from bytes.
import { readUint16, readUint32 } from "./bytes.js";
import type { FloorFields, TrackInfo } from "./floor-message.js";
import { decodeUtf8, encodeUtf8 } from "./text.js";

export const FIELD = Object.freeze({
  priority: 0,
  duration: 1,
  rejectCause: 2,
  queueInfo: 3,
  grantedParty: 4,
  permission: 5,
  userId: 6,
  queueSize: 7,
  sequence: 8,
  queuedUserId: 9,
  source: 10,
  trackInfo: 11,
  messageType: 12,
  indicator: 13,
  ssrc: 14,
});

/** The shortest valid value of each field, by ID. */
const MIN_BYTES = Object.freeze([1, 2, 2, 2, 0, 2, 0, 2, 2, 0, 2, 2, 1, 2, 4]);

export function padToWord(length: number): number {
  return (length + 3) & ~3;
}

/** Stores one field's value in `into`. False if it is malformed; an unknown field is skipped. */
export function readField(id: number, value: Uint8Array, into: FloorFields): boolean {
  if (value.length < (MIN_BYTES[id] ?? 0)) return false;
  const first = value[0] as number;
  const word = readUint16(value, 0);
  if (id === FIELD.priority) into.priority = first;
  else if (id === FIELD.duration) into.durationS = word;
  else if (id === FIELD.rejectCause)
    into.reject =
      value.length > 2 ? { cause: word, phrase: decodeUtf8(value, 2) } : { cause: word };
  else if (id === FIELD.queueInfo) into.queueInfo = { position: first, priority: word & 0xff };
  else if (id === FIELD.grantedParty) into.grantedParty = decodeUtf8(value);
  else if (id === FIELD.permission) into.mayRequest = word !== 0;
  else if (id === FIELD.userId) into.userId = decodeUtf8(value);
  else if (id === FIELD.queueSize) into.queue = [];
  else if (id === FIELD.sequence) into.sequence = word;
  else if (id === FIELD.queuedUserId) into.queuedUserId = decodeUtf8(value);
  else if (id === FIELD.source) into.source = word;
  else if (id === FIELD.trackInfo) return readTrackInfo(value, into);
  else if (id === FIELD.messageType) into.ackedSubtype = first;
  else if (id === FIELD.indicator) into.indicator = word;
  else if (id === FIELD.ssrc) into.subjectSsrc = readUint32(value, 0);
  return true;
}

/** The bytes of one field's value, or undefined if `from` does not have that field. */
export function fieldValue(id: number, from: FloorFields): ArrayLike<number> | undefined {
  switch (id) {
    case FIELD.priority:
      return octetAndSpare(from.priority);
    case FIELD.duration:
      return optional(from.durationS, uint16);
    case FIELD.rejectCause:
      return from.reject && [...uint16(from.reject.cause), ...encodeUtf8(from.reject.phrase ?? "")];
    case FIELD.queueInfo:
      return from.queueInfo && [from.queueInfo.position, from.queueInfo.priority];
    case FIELD.grantedParty:
      return optional(from.grantedParty, encodeUtf8);
    case FIELD.permission:
      return from.mayRequest === undefined ? undefined : uint16(from.mayRequest ? 1 : 0);
    case FIELD.userId:
      return optional(from.userId, encodeUtf8);
    case FIELD.queueSize:
      return optional(from.queue?.length, uint16);
    case FIELD.sequence:
      return optional(from.sequence, uint16);
    case FIELD.queuedUserId:
      return optional(from.queuedUserId, encodeUtf8);
    case FIELD.source:
      return optional(from.source, uint16);
    case FIELD.trackInfo:
      return optional(from.trackInfo, trackInfoValue);
    case FIELD.messageType:
      return octetAndSpare(from.ackedSubtype);
    case FIELD.indicator:
      return optional(from.indicator, uint16);
    case FIELD.ssrc:
      return from.subjectSsrc === undefined ? undefined : [...uint32(from.subjectSsrc), 0, 0];
    default:
      return undefined;
  }
}

function readTrackInfo(value: Uint8Array, into: FloorFields): boolean {
  const typeLength = value[1] as number;
  if (2 + typeLength > value.length) return false;
  const references: number[] = [];
  for (let at = 2 + padToWord(typeLength); at + 4 <= value.length; at += 4) {
    references.push(readUint32(value, at));
  }
  const participantType = new Uint8Array(value.subarray(2, 2 + typeLength));
  into.trackInfo = { queueing: value[0] !== 0, participantType, references };
  return true;
}

function trackInfoValue({ queueing, participantType, references }: TrackInfo): number[] {
  const value = [queueing ? 1 : 0, participantType.length, ...participantType];
  while (value.length < 2 + padToWord(participantType.length)) value.push(0);
  for (const reference of references) value.push(...uint32(reference));
  return value;
}

function optional<T, R>(value: T | undefined, convert: (value: T) => R): R | undefined {
  return value === undefined ? undefined : convert(value);
}

function octetAndSpare(value: number | undefined): number[] | undefined {
  return value === undefined ? undefined : [value, 0];
}

function uint16(value: number): number[] {
  return [(value >>> 8) & 0xff, value & 0xff];
}

function uint32(value: number): number[] {
  return [...uint16(value >>> 16), ...uint16(value)];
}
