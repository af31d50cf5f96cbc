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

/** The ID of the field that each property of a message stands for. */
export const ID_OF: Readonly<Record<string, number>> = Object.freeze({
  priority: FIELD.priority,
  durationS: FIELD.duration,
  reject: FIELD.rejectCause,
  queueInfo: FIELD.queueInfo,
  grantedParty: FIELD.grantedParty,
  mayRequest: FIELD.permission,
  userId: FIELD.userId,
  queue: FIELD.queueSize,
  sequence: FIELD.sequence,
  queuedUserId: FIELD.queuedUserId,
  source: FIELD.source,
  trackInfo: FIELD.trackInfo,
  ackedSubtype: FIELD.messageType,
  indicator: FIELD.indicator,
  subjectSsrc: FIELD.ssrc,
} satisfies Record<keyof FloorFields, number>);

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

type ValueOf = (from: FloorFields) => ArrayLike<number> | undefined;

/** By ID, the bytes of a field's value, or undefined if `from` does not have that field. */
export const VALUE_OF: Readonly<Record<number, ValueOf>> = Object.freeze<Record<number, ValueOf>>({
  [FIELD.priority]: (from) => octetAndSpare(from.priority),
  [FIELD.duration]: (from) => optional(from.durationS, uint16),
  [FIELD.rejectCause]: ({ reject }) =>
    reject && [...uint16(reject.cause), ...encodeUtf8(reject.phrase ?? "")],
  [FIELD.queueInfo]: ({ queueInfo }) => queueInfo && [queueInfo.position, queueInfo.priority],
  [FIELD.grantedParty]: (from) => optional(from.grantedParty, encodeUtf8),
  [FIELD.permission]: (from) => optional(from.mayRequest, (may) => uint16(may ? 1 : 0)),
  [FIELD.userId]: (from) => optional(from.userId, encodeUtf8),
  [FIELD.queueSize]: (from) => optional(from.queue?.length, uint16),
  [FIELD.sequence]: (from) => optional(from.sequence, uint16),
  [FIELD.queuedUserId]: (from) => optional(from.queuedUserId, encodeUtf8),
  [FIELD.source]: (from) => optional(from.source, uint16),
  [FIELD.trackInfo]: (from) => optional(from.trackInfo, trackInfoValue),
  [FIELD.messageType]: (from) => octetAndSpare(from.ackedSubtype),
  [FIELD.indicator]: (from) => optional(from.indicator, uint16),
  [FIELD.ssrc]: (from) => optional(from.subjectSsrc, ssrcAndSpare),
});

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

function ssrcAndSpare(ssrc: number): number[] {
  return uint32(ssrc).concat(0, 0);
}

function uint16(value: number): number[] {
  return [(value >>> 8) & 0xff, value & 0xff];
}

function uint32(value: number): number[] {
  return [value >>> 24, (value >>> 16) & 0xff, (value >>> 8) & 0xff, value & 0xff];
}
