// The floor control messages of TS 24.380 clause 8, as values. floor-codec.ts has their bytes.

export const SUBTYPE = Object.freeze({
  request: 0,
  granted: 1,
  taken: 2,
  deny: 3,
  release: 4,
  idle: 5,
  revoke: 6,
  "queue-position-request": 8,
  "queue-position-info": 9,
  ack: 10,
});

export type FloorMessageType = keyof typeof SUBTYPE;

/** The bits of the Floor Indicator field. */
export const INDICATOR = Object.freeze({
  normal: 0x8000,
  broadcast: 0x4000,
  system: 0x2000,
  emergency: 0x1000,
  imminentPeril: 0x0800,
  queueing: 0x0400,
  dual: 0x0200,
  temporaryGroup: 0x0100,
  multiTalker: 0x0080,
  /** Spare in the standard. Keyup's server sets it only for Keyup's handsets. */
  recorded: 0x0001,
});

export const DENY_CAUSE = Object.freeze({
  anotherHasPermission: 1,
  internalError: 2,
  onlyOneParticipant: 3,
  retryAfter: 4,
  receiveOnly: 5,
  noResources: 6,
  queueFull: 7,
  other: 255,
});

export const REVOKE_CAUSE = Object.freeze({
  onlyOneClient: 1,
  burstTooLong: 2,
  noPermission: 3,
  preempted: 4,
  noResources: 6,
  other: 255,
});

/** Who sent a Floor Ack. */
export const SOURCE = Object.freeze({
  participant: 0,
  participating: 1,
  controlling: 2,
  nonControlling: 3,
});

export const POSITION_NOT_QUEUED = 254;
export const POSITION_NOT_DISCLOSED = 255;

export interface QueueInfo {
  /** 1 is the head of the queue. */
  readonly position: number;
  readonly priority: number;
}

/** The way back to a participant whose messages pass through another server. */
export interface TrackInfo {
  readonly queueing: boolean;
  readonly participantType: Uint8Array;
  readonly references: readonly number[];
}

/** One entry of the queue that an off-network Floor Granted carries. */
export interface QueuedUser {
  subjectSsrc?: number;
  queuedUserId?: string;
  queueInfo?: QueueInfo;
}

/** Any field may be missing from a message that came off the air. */
export interface FloorFields extends QueuedUser {
  priority?: number;
  durationS?: number;
  reject?: { readonly cause: number; readonly phrase?: string };
  grantedParty?: string;
  mayRequest?: boolean;
  userId?: string;
  /** The Queue Size field and the entries that follow it. */
  queue?: QueuedUser[];
  sequence?: number;
  source?: number;
  trackInfo?: TrackInfo;
  ackedSubtype?: number;
  indicator?: number;
}

/** `ssrc` is the sender's; `subjectSsrc` is the SSRC field, which names a talker or queued user. */
export interface FloorMessage extends FloorFields {
  type: FloorMessageType;
  ssrc: number;
  ackRequired?: boolean;
}

export function isDual(message: FloorFields): boolean {
  return ((message.indicator ?? 0) & INDICATOR.dual) !== 0;
}

/** The Floor Ack that answers `message`. */
export function ackOf(message: FloorMessage, ssrc: number, source: number): FloorMessage {
  return { type: "ack", ssrc, source, ackedSubtype: SUBTYPE[message.type] };
}

/** Whether a Floor Ack names `type`, with or without the bit that asked for the ack. */
export function acknowledges({ ackedSubtype }: FloorFields, type: FloorMessageType): boolean {
  return ackedSubtype !== undefined && (ackedSubtype & 0x0f) === SUBTYPE[type];
}

/** The Duration field for the time that a talker has left: rounded up, and never 0. */
export function durationOf(leftMs: number): number {
  return Math.min(Math.max(Math.ceil(leftMs / 1000), 1), 0xffff);
}
