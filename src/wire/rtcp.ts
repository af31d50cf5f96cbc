// The little of RTCP (RFC 3550) that is not floor control.
import { readUint32, writeUint32 } from "./bytes.js";

const RECEIVER_REPORT = 201;
const RTCP_HEADER_BYTES = 8;
export const RTCP_SSRC_AT = 4;
const REPORT_BLOCK_BYTES = 24;

/** An empty receiver report, which keeps a NAT binding open (RFC 6263) and names its sender. */
export function encodeKeepAlive(ssrc: number): Uint8Array {
  const packet = Uint8Array.of(0x80, RECEIVER_REPORT, 0, 1, 0, 0, 0, 0);
  writeUint32(packet, RTCP_SSRC_AT, ssrc);
  return packet;
}

/** A receiver report on one talker, of whose latest packets `share` were lost. */
export function encodeLossReport(
  ssrc: number,
  talkerSsrc: number,
  share: number,
  totalLost: number,
  newestSequence: number,
): Uint8Array {
  const packet = new Uint8Array(RTCP_HEADER_BYTES + REPORT_BLOCK_BYTES);
  writeUint32(packet, 0, 0x81000007 + (RECEIVER_REPORT << 16));
  writeUint32(packet, 4, ssrc);
  writeUint32(packet, 8, talkerSsrc);
  writeUint32(packet, 12, Math.min(totalLost, 0x7fffff));
  packet[12] = Math.min(256 * share, 255);
  writeUint32(packet, 16, newestSequence);
  return packet;
}

/** Whether it is a receiver report, and its first block has a fraction lost above zero. */
export function reportsLoss(packet: Uint8Array): boolean {
  return (
    packet[1] === RECEIVER_REPORT &&
    ((packet[0] as number) & 0x1f) > 0 &&
    packet.length >= RTCP_HEADER_BYTES + REPORT_BLOCK_BYTES &&
    packet[12] !== 0
  );
}

/** Any receiver report does the job of one. */
export function isKeepAlive(packet: Uint8Array): boolean {
  return packet[1] === RECEIVER_REPORT;
}

/** Tells RTCP from RTP on a port that has both (RFC 5761 4), encrypted or not. */
export function isRtcp(packet: Uint8Array): boolean {
  return packet.length >= RTCP_HEADER_BYTES && ((packet[1] as number) & 0xe0) === 0xc0;
}

export function rtcpSsrc(packet: Uint8Array): number {
  return readUint32(packet, RTCP_SSRC_AT);
}
