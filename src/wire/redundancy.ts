// Redundant audio (RFC 2198): an RTP payload that carries earlier frames in front of its own.
import type { Dsp } from "../../hal/ports/dsp.js";
import {
  CODEC_OF_TYPE,
  FRAME_BYTES,
  isVoicePacket,
  MARKER,
  PLAIN_BYTES,
  RTP_HEADER_BYTES,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
  rtpTimestamp,
  VERSION_2,
} from "./rtp.js";

/** The type is dynamic, but Keyup offers and accepts it under this number alone. */
export const REDUNDANT_TYPE = 121;

const MAX_EARLIER_FRAMES = 8;
const BLOCK_HEADER_BYTES = 4;
/** In a block's header: another header follows, so this block is an earlier frame. */
const FOLLOWS = 0x80;
/** How many packets back each frame that is sent again lies, the earliest first. Losses come in bursts. */
const DISTANCES: readonly number[] = Object.freeze([4, 2]);
/** A power of two above the greatest distance. */
const KEPT_FRAMES = 8;
const USUAL_BYTES = PLAIN_BYTES + 1 + DISTANCES.length * (BLOCK_HEADER_BYTES + FRAME_BYTES);

/** Takes one frame of a packet, as the packet that first carried it would have described it. */
export type FrameHandler = (
  packet: Uint8Array,
  /** With the marker in bit 7, as in an RTP header. */
  type: number,
  sequence: number,
  timestamp: number,
  start: number,
  end: number,
) => void;

function lengthAt(packet: Uint8Array, header: number): number {
  return (((packet[header + 2] as number) & 3) << 8) | (packet[header + 3] as number);
}

/** Where the header of the packet's own frame is, or -1 if the packet is not sound. */
function lastHeaderOf(packet: Uint8Array, start: number, end: number): number {
  if (start < 0 || ((packet[1] as number) & ~MARKER) !== REDUNDANT_TYPE) return -1;
  let header = start;
  let earlierBytes = 0;
  while (header < end && (packet[header] as number) & FOLLOWS) {
    earlierBytes += lengthAt(packet, header);
    header += BLOCK_HEADER_BYTES;
  }
  const fits = header + 1 + earlierBytes < end;
  const isFew = header - start <= MAX_EARLIER_FRAMES * BLOCK_HEADER_BYTES;
  return fits && isFew && CODEC_OF_TYPE[packet[header] as number] ? header : -1;
}

/**
 * The type of a packet's own frame, which is then its last `FRAME_BYTES`, if it has the form of
 * nearly all that Keyup writes: two whole earlier frames and no marker. Otherwise it is -1.
 */
export function ownFrameType(packet: Uint8Array): number {
  const isUsual =
    packet.length === USUAL_BYTES &&
    packet[0] === VERSION_2 &&
    packet[1] === REDUNDANT_TYPE &&
    (packet[12] as number) & (packet[16] as number) & FOLLOWS &&
    (((packet[14] as number) | (packet[18] as number)) & 3) === 0 &&
    packet[15] === FRAME_BYTES &&
    packet[19] === FRAME_BYTES;
  return isUsual ? (packet[20] as number) : -1;
}

/** True for a well-formed packet of this kind whose own frame is voice. */
export function isRedundantPacket(packet: Uint8Array): boolean {
  return lastHeaderOf(packet, rtpPayloadStart(packet), rtpPayloadEnd(packet)) >= 0;
}

/** True for a well-formed packet of voice, with redundancy or without. */
export function carriesVoice(packet: Uint8Array): boolean {
  const isPlain = packet.length === PLAIN_BYTES && packet[0] === VERSION_2;
  if (CODEC_OF_TYPE[isPlain ? (packet[1] as number) : ownFrameType(packet)]) return true;
  return isVoicePacket(packet) || isRedundantPacket(packet);
}

/**
 * Hands over the frames of a well-formed packet, its own last. An earlier frame has no sequence
 * number, so it counts only if it lies a whole number of its own lengths back.
 */
export function readFrames(packet: Uint8Array, onFrame: FrameHandler): void {
  const start = rtpPayloadStart(packet);
  const end = rtpPayloadEnd(packet);
  const last = lastHeaderOf(packet, start, end);
  if (last < 0) return;
  const sequence = rtpSequence(packet);
  const timestamp = rtpTimestamp(packet);
  let at = last + 1;
  for (let header = start; header < last; header += BLOCK_HEADER_BYTES) {
    const type = (packet[header] as number) & ~FOLLOWS;
    const age = ((packet[header + 1] as number) << 6) | ((packet[header + 2] as number) >> 2);
    const length = lengthAt(packet, header);
    if (age > 0 && age % length === 0 && CODEC_OF_TYPE[type]) {
      const earlier = (sequence - age / length) & 0xffff;
      onFrame(packet, type, earlier, (timestamp - age) >>> 0, at, at + length);
    }
    at += length;
  }
  const type = (packet[last] as number) | ((packet[1] as number) & MARKER);
  onFrame(packet, type, sequence, timestamp, at, end);
}

// What is noted of each frame that is kept.
const TIMESTAMP = 0;
const SEQUENCE = 1;
const LENGTH = 2;
const TYPE = 3;
const NOTES = 4;

/** Puts earlier frames of one stream into each of its packets, which may come in any order. */
export class RedundancyWriter {
  readonly #dsp: Dsp;
  readonly #frames = new Uint8Array(KEPT_FRAMES * FRAME_BYTES);
  readonly #notes = new Int32Array(KEPT_FRAMES * NOTES);
  readonly #bytes = new Uint8Array(USUAL_BYTES);
  #lent = this.#bytes;

  constructor(dsp: Dsp) {
    this.#dsp = dsp;
  }

  /** Takes a voice packet, and lends what to send. One of more than 20 ms goes as it is. */
  wrap(packet: Uint8Array): Uint8Array {
    const start = rtpPayloadStart(packet);
    const length = rtpPayloadEnd(packet) - start;
    if (length > FRAME_BYTES) return packet;
    const dsp = this.#dsp;
    const bytes = this.#bytes;
    const notes = this.#notes;
    const sequence = rtpSequence(packet);
    const timestamp = rtpTimestamp(packet) | 0;
    const type = (packet[1] as number) & ~MARKER;

    let header = RTP_HEADER_BYTES;
    let found = 0;
    for (let i = 0; i < DISTANCES.length; i++) {
      const distance = DISTANCES[i] as number;
      const age = distance * length;
      const note = ((sequence - distance) & (KEPT_FRAMES - 1)) * NOTES;
      if (notes[note + SEQUENCE] !== ((sequence - distance) & 0xffff)) continue;
      if (notes[note + TIMESTAMP] !== ((timestamp - age) | 0)) continue;
      if (notes[note + LENGTH] !== length) continue;
      bytes[header++] = FOLLOWS | (notes[note + TYPE] as number);
      bytes[header++] = age >> 6;
      bytes[header++] = age << 2;
      bytes[header++] = length;
      found |= 1 << i;
    }
    bytes[header] = type;
    let at = header + 1;
    for (let i = 0; i < DISTANCES.length; i++) {
      if ((found & (1 << i)) === 0) continue;
      const kept = (sequence - (DISTANCES[i] as number)) & (KEPT_FRAMES - 1);
      dsp.copyBytes(this.#frames, kept * FRAME_BYTES, bytes, at, length);
      at += length;
    }
    dsp.copyBytes(packet, start, bytes, at, length);
    dsp.copyBytes(packet, 0, bytes, 0, RTP_HEADER_BYTES);
    bytes[0] = VERSION_2;
    bytes[1] = REDUNDANT_TYPE | ((packet[1] as number) & MARKER);

    const own = sequence & (KEPT_FRAMES - 1);
    dsp.copyBytes(packet, start, this.#frames, own * FRAME_BYTES, length);
    notes[own * NOTES + TIMESTAMP] = timestamp;
    notes[own * NOTES + SEQUENCE] = sequence;
    notes[own * NOTES + LENGTH] = length;
    notes[own * NOTES + TYPE] = type;
    if (this.#lent.length !== at + length) this.#lent = bytes.subarray(0, at + length);
    return this.#lent;
  }
}
