// Off-network group call control (TS 24.379 clause 15), to and from bytes.
import { MAX_MCPTT_ID_BYTES } from "./mcptt-id.js";
import { decodeUtf8, encodeUtf8 } from "./text.js";

export const CALL_CONTROL_PORT = 8809;
/** The largest value of a five-octet time. */
export const MAX_TIME_S = 2 ** 40 - 1;
export const MAX_SDP_BYTES = 1024;

/** Each is at the index that is its code. */
const MESSAGE_TYPES = Object.freeze([
  undefined,
  "probe",
  "announcement",
  "accept",
  "emergency-end",
  "imminent-peril-end",
] as const);
const CALL_TYPES = Object.freeze([
  undefined,
  "normal",
  undefined,
  "emergency",
  "imminent-peril",
] as const);
const CONFIRM_MODE = 80;
const PROBE_RESPONSE = 81;
/** Keyup's own optional element. Its ID says that a two-octet length follows, so others can skip it. */
const TIMING = 0x7f;
const TIMING_BYTES = 6;

type CallType = NonNullable<(typeof CALL_TYPES)[number]>;

/** Measures the link. */
export interface Timing {
  /** A handset's tag, and 16 bits of its clock. An answer has the probe's, plus the time it waited. */
  readonly stamp: number;
  /** A round trip that the sender has just measured, or 0. */
  readonly roundTripMs: number;
}

export interface Probe {
  readonly type: "probe";
  readonly groupId: string;
}

/** Which call is meant, and the last change of its type. */
interface CallStamp {
  readonly groupId: string;
  readonly callId: number;
  readonly originator: string;
  readonly changedAtS: number;
  readonly changedBy: string;
}

export interface Announcement extends CallStamp {
  readonly type: "announcement";
  readonly callType: CallType;
  readonly refreshMs: number;
  readonly startedAtS: number;
  readonly sdp: string;
  /** Whoever joins is asked to say so. */
  readonly confirm: boolean;
  readonly probeResponse: boolean;
}

export interface Accept {
  readonly type: "accept";
  readonly groupId: string;
  readonly callId: number;
  readonly callType: CallType;
  readonly sender: string;
}

export interface UrgencyEnd extends CallStamp {
  readonly type: "emergency-end" | "imminent-peril-end";
}

export type CallMessage = Probe | Announcement | Accept | UrgencyEnd;

export function encodeCallMessage(message: CallMessage, timing?: Timing): Uint8Array {
  const parts = [[MESSAGE_TYPES.indexOf(message.type)], ...elementsOf(message)];
  if (timing)
    parts.push([TIMING, 0, TIMING_BYTES], uint(timing.stamp, 4), uint(timing.roundTripMs, 2));
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Undefined if it is malformed, or is for a service that we lack, such as a broadcast call. */
export function decodeCallMessage(bytes: Uint8Array): CallMessage | undefined {
  const reader = new Reader(bytes);
  const message = read(reader);
  return reader.isSound ? message : undefined;
}

/** The timing that follows a message's own elements, if any does. */
export function timingIn(bytes: Uint8Array): Timing | undefined {
  const from = new Reader(bytes);
  if (!read(from) || !from.flag(TIMING) || from.uint(2) !== TIMING_BYTES) return undefined;
  const timing = { stamp: from.uint(4), roundTripMs: from.uint(2) };
  return from.isSound ? timing : undefined;
}

function elementsOf(message: CallMessage): ArrayLike<number>[] {
  const group = text(message.groupId);
  if (message.type === "probe") return group;
  const callId = uint(message.callId, 2);
  if (message.type === "accept") {
    return [callId, [CALL_TYPES.indexOf(message.callType)], ...group, ...text(message.sender)];
  }
  const changedAt = uint(message.changedAtS, 5);
  if (message.type !== "announcement") {
    return [callId, changedAt, ...text(message.changedBy), ...group, ...text(message.originator)];
  }
  return [
    callId,
    [CALL_TYPES.indexOf(message.callType)],
    uint(message.refreshMs, 2),
    uint(message.startedAtS, 5),
    changedAt,
    ...group,
    ...text(message.sdp),
    ...text(message.originator),
    ...text(message.changedBy),
    message.confirm ? [CONFIRM_MODE] : [],
    message.probeResponse ? [PROBE_RESPONSE] : [],
  ];
}

/** Properties are evaluated in the order written, which is their order on the wire. */
function read(from: Reader): CallMessage | undefined {
  const type = MESSAGE_TYPES[from.uint(1)];
  if (type === undefined) return undefined;
  if (type === "probe") return { type, groupId: from.id() };
  const callId = from.uint(2);
  if (type === "emergency-end" || type === "imminent-peril-end") {
    const changedAtS = from.uint(5);
    const changedBy = from.id();
    return { type, callId, changedAtS, changedBy, groupId: from.id(), originator: from.id() };
  }
  const callType = CALL_TYPES[from.uint(1)];
  if (callType === undefined) return undefined;
  if (type === "accept") return { type, callId, callType, groupId: from.id(), sender: from.id() };
  return {
    type,
    callId,
    callType,
    refreshMs: from.uint(2),
    startedAtS: from.uint(5),
    changedAtS: from.uint(5),
    groupId: from.id(),
    sdp: from.text(MAX_SDP_BYTES),
    originator: from.id(),
    changedBy: from.id(),
    confirm: from.flag(CONFIRM_MODE),
    probeResponse: from.flag(PROBE_RESPONSE),
  };
}

function uint(value: number, length: number): number[] {
  const bytes: number[] = [];
  for (let left = value; bytes.length < length; left = Math.floor(left / 256)) {
    bytes.unshift(left % 256);
  }
  return bytes;
}

function text(value: string): ArrayLike<number>[] {
  const bytes = encodeUtf8(value);
  return [uint(bytes.length, 2), bytes];
}

/** A read past the end gives a harmless value, so that the length is checked once, afterwards. */
class Reader {
  isSound = true;
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  uint(length: number): number {
    if (!this.#skip(length)) return 0;
    return this.#bytes
      .subarray(this.#at - length, this.#at)
      .reduce((sum, byte) => sum * 256 + byte, 0);
  }

  text(maxBytes: number): string {
    const length = this.uint(2);
    if (length > maxBytes) this.isSound = false;
    return this.#skip(length) ? decodeUtf8(this.#bytes, this.#at - length, this.#at) : "";
  }

  id(): string {
    return this.text(MAX_MCPTT_ID_BYTES);
  }

  /** Whether the optional element `id`, which has no value, comes next. */
  flag(id: number): boolean {
    return this.#bytes[this.#at] === id && this.#skip(1);
  }

  #skip(length: number): boolean {
    this.#at += length;
    if (this.#at > this.#bytes.length) this.isSound = false;
    return this.isSound;
  }
}
