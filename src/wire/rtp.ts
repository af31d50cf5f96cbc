// RTP (RFC 3550) carrying G.711 or G.722 (RFC 3551). Everything reads and writes the caller's buffer.
import { readUint16, readUint32, writeUint32 } from "./bytes.js";

export type Codec = "pcmu" | "pcma" | "g722";

export const PAYLOAD_TYPE = Object.freeze({ pcmu: 0, pcma: 8, g722: 9 });
export const CODEC_OF_TYPE: Readonly<Record<number, Codec | undefined>> = Object.freeze({
  0: "pcmu",
  8: "pcma",
  9: "g722",
});
export const RTP_HEADER_BYTES = 12;
export const RTP_SSRC_AT = 8;
export const FRAME_MS = 20;
/** Timestamps count ticks of 8 kHz in every codec here, whatever the rate of its sound. */
export const TICKS_PER_MS = 8;
/** One packet at 8 kHz. */
export const FRAME_SAMPLES = 160;
/** Every codec here takes one byte for each tick. */
export const FRAME_BYTES = 160;
/** A packet of one frame, with no more than the fixed header. */
export const PLAIN_BYTES = RTP_HEADER_BYTES + FRAME_BYTES;

export const VERSION_2 = 0x80;
const PADDING = 0x20;
const EXTENSION = 0x10;
export const MARKER = 0x80;

/** Where the payload starts, or -1 if the header is malformed. Check this before other reads. */
export function rtpPayloadStart(packet: Uint8Array): number {
  const first = packet[0] as number;
  if (packet.length < RTP_HEADER_BYTES || (first & 0xc0) !== VERSION_2) return -1;
  let start = RTP_HEADER_BYTES + 4 * (first & 0x0f);
  if (first & EXTENSION) {
    if (start + 4 > packet.length) return -1;
    start += 4 + 4 * readUint16(packet, start + 2);
  }
  return start > packet.length ? -1 : start;
}

/** Where the payload ends, before any padding. */
export function rtpPayloadEnd(packet: Uint8Array): number {
  const padding = (packet[0] as number) & PADDING ? (packet[packet.length - 1] as number) : 0;
  return packet.length - padding;
}

/**
 * True for nearly every voice packet: sound straight after the fixed header, and no marker. Its
 * second byte is then its payload type. This one look saves XS several calls for each packet.
 */
export function isPlainVoicePacket(packet: Uint8Array): boolean {
  return (
    packet[0] === VERSION_2 &&
    CODEC_OF_TYPE[packet[1] as number] !== undefined &&
    packet.length > RTP_HEADER_BYTES
  );
}

/** True for a well-formed packet with at least one byte of a codec that Keyup has. */
export function isVoicePacket(packet: Uint8Array): boolean {
  if (isPlainVoicePacket(packet)) return true;
  const start = rtpPayloadStart(packet);
  return start >= 0 && rtpPayloadEnd(packet) > start && rtpCodec(packet) !== undefined;
}

export function rtpCodec(packet: Uint8Array): Codec | undefined {
  return CODEC_OF_TYPE[(packet[1] as number) & ~MARKER];
}

/** The marker is set on the first packet of a transmission. */
export function rtpMarker(packet: Uint8Array): boolean {
  return ((packet[1] as number) & MARKER) !== 0;
}

export function rtpSequence(packet: Uint8Array): number {
  return ((packet[2] as number) << 8) | (packet[3] as number);
}

export function rtpTimestamp(packet: Uint8Array): number {
  return readUint32(packet, 4);
}

/** Written out, since every packet is asked this, and a call is dear in XS. */
export function rtpSsrc(packet: Uint8Array): number {
  return (
    (((packet[8] as number) << 24) |
      ((packet[9] as number) << 16) |
      ((packet[10] as number) << 8) |
      (packet[11] as number)) >>>
    0
  );
}

export function writeRtpHeader(
  packet: Uint8Array,
  payloadType: number,
  marker: boolean,
  sequence: number,
  timestamp: number,
  ssrc: number,
): void {
  packet[0] = VERSION_2;
  packet[1] = marker ? payloadType | MARKER : payloadType;
  packet[2] = sequence >>> 8;
  packet[3] = sequence;
  writeUint32(packet, 4, timestamp);
  writeUint32(packet, RTP_SSRC_AT, ssrc);
}
