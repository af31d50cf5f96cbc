// A floor control message is one RTCP APP packet named MCPT (TS 24.380 8.1).
import { readUint16, readUint32, writeUint16, writeUint32 } from "./bytes.js";
import { FIELD, ID_OF, padToWord, readField, VALUE_OF } from "./floor-fields.js";
import {
  type FloorFields,
  type FloorMessage,
  type FloorMessageType,
  type QueuedUser,
  SUBTYPE,
} from "./floor-message.js";

/** More than this in one datagram is refused, which bounds what a datagram can allocate. */
const MAX_MESSAGES_PER_DATAGRAM = 8;
/** The longest queue that a Floor Granted may carry. */
export const MAX_QUEUED_USERS = 32;

const HEADER_BYTES = 12;
const RTCP_APP = 204;
const NAME_MCPT = 0x4d435054;
const ACK_REQUIRED = 0x10;
const PADDING = 0x20;
/** Early implementations number fields 0 to 13 from here. */
const FIRST_LEGACY_ID = 102;
/** Fields from this ID have a two-octet length. */
const FIRST_LONG_ID = 192;

/** Each message's usual fields, by ID, in the standard's order. Any others follow them. */
const FIELD_ORDER: Readonly<Record<FloorMessageType, readonly number[]>> = Object.freeze({
  request: startingWith(0, 6, 11, 13),
  granted: startingWith(1, 14, 0, 6, 7, 11, 13),
  taken: startingWith(4, 5, 6, 8, 11, 13, 14),
  deny: startingWith(2, 6, 11, 13),
  release: startingWith(6, 11, 13),
  idle: startingWith(8, 11, 13),
  revoke: startingWith(2, 11, 13),
  "queue-position-request": startingWith(6, 11),
  "queue-position-info": startingWith(6, 14, 9, 3, 11, 13),
  ack: startingWith(10, 12, 11),
});
const TYPE_BY_SUBTYPE = Object.freeze(
  Object.fromEntries(Object.entries(SUBTYPE).map(([type, subtype]) => [subtype, type])),
) as Readonly<Record<number, FloorMessageType>>;
const QUEUED_USER_FIELDS: readonly number[] = Object.freeze([14, 9, 3]);

function startingWith(...usual: number[]): readonly number[] {
  return Object.freeze([...usual, ...Object.values(FIELD).filter((id) => !usual.includes(id))]);
}

interface Field {
  readonly id: number;
  readonly value: ArrayLike<number>;
}

/** Adds to `fields` those of `ids` that `from` has. */
function gather(fields: Field[], ids: readonly number[], from: FloorFields): void {
  // A message has few of the fields, and XS is slow to ask for each in turn.
  let left = 0;
  for (const key in from) if (key in ID_OF) left |= 1 << (ID_OF[key] as number);
  for (let place = 0; left !== 0 && place < ids.length; place++) {
    const id = ids[place] as number;
    if ((left & (1 << id)) === 0) continue;
    left ^= 1 << id;
    const value = VALUE_OF[id]?.(from);
    if (value === undefined) continue;
    if (value.length > 255) throw new RangeError(`floor field ${id} is over 255 bytes`);
    fields.push({ id, value });
    if (id !== FIELD.queueSize) continue;
    for (const user of from.queue ?? []) gather(fields, QUEUED_USER_FIELDS, user);
  }
}

export function encodeFloor(message: FloorMessage): Uint8Array {
  const fields: Field[] = [];
  gather(fields, FIELD_ORDER[message.type], message);
  const length = fields.reduce((sum, { value }) => sum + padToWord(2 + value.length), HEADER_BYTES);
  const bytes = new Uint8Array(length);
  bytes[0] = 0x80 | SUBTYPE[message.type] | (message.ackRequired ? ACK_REQUIRED : 0);
  bytes[1] = RTCP_APP;
  writeUint16(bytes, 2, length / 4 - 1);
  writeUint32(bytes, 4, message.ssrc);
  writeUint32(bytes, 8, NAME_MCPT);
  let at = HEADER_BYTES;
  for (const { id, value } of fields) {
    bytes[at] = id;
    bytes[at + 1] = value.length;
    bytes.set(value, at + 2);
    at += padToWord(2 + value.length);
  }
  return bytes;
}

/**
 * The floor messages in a datagram, or undefined if it is malformed. Other RTCP packets and
 * unknown messages are skipped. Nothing returned refers to `datagram`.
 */
export function decodeFloor(datagram: Uint8Array): FloorMessage[] | undefined {
  const messages: FloorMessage[] = [];
  let at = 0;
  do {
    const first = datagram[at] as number;
    if (at + 4 > datagram.length || first >> 6 !== 2) return undefined;
    const next = at + 4 * (readUint16(datagram, at + 2) + 1);
    if (next > datagram.length) return undefined;
    const type = next - at >= HEADER_BYTES ? typeAt(datagram, at) : undefined;
    if (type !== undefined) {
      const message: FloorMessage = { type, ssrc: readUint32(datagram, at + 4) };
      if (first & ACK_REQUIRED) message.ackRequired = true;
      const end = first & PADDING ? next - (datagram[next - 1] as number) : next;
      if (!readFields(datagram, at + HEADER_BYTES, end, message)) return undefined;
      if (messages.push(message) > MAX_MESSAGES_PER_DATAGRAM) return undefined;
    }
    at = next;
  } while (at < datagram.length);
  return messages;
}

function typeAt(datagram: Uint8Array, at: number): FloorMessageType | undefined {
  if (datagram[at + 1] !== RTCP_APP || readUint32(datagram, at + 8) !== NAME_MCPT) return undefined;
  return TYPE_BY_SUBTYPE[(datagram[at] as number) & 0x0f];
}

function readFields(bytes: Uint8Array, start: number, end: number, into: FloorMessage): boolean {
  if (end < start) return false;
  for (let at = start; at + 2 <= end; ) {
    let id = bytes[at] as number;
    const long = id >= FIRST_LONG_ID;
    const valueAt = at + (long ? 3 : 2);
    const length = long ? readUint16(bytes, at + 1) : (bytes[at + 1] as number);
    if (valueAt + length > end) return false;
    if (id >= FIRST_LEGACY_ID && id <= FIRST_LEGACY_ID + FIELD.indicator) id -= FIRST_LEGACY_ID;
    // A word of zeros reads as a Floor Priority with no value: it is a sender's extra padding.
    if (id !== FIELD.priority || length > 0) {
      const inQueue = into.queue !== undefined && QUEUED_USER_FIELDS.includes(id);
      const target = inQueue ? queueEntryFor(id, into.queue as QueuedUser[]) : into;
      if (!target || !readField(id, bytes.subarray(valueAt, valueAt + length), target))
        return false;
    }
    at += padToWord(valueAt - at + length);
  }
  return true;
}

/** A field that the last entry already has starts the next entry. */
function queueEntryFor(id: number, queue: QueuedUser[]): QueuedUser | undefined {
  const last = queue[queue.length - 1];
  if (last !== undefined && VALUE_OF[id]?.(last) === undefined) return last;
  const entry: QueuedUser = {};
  return queue.push(entry) > MAX_QUEUED_USERS ? undefined : entry;
}
