// The little of RTCP (RFC 3550) that is not floor control.
import { readUint32, writeUint32 } from "./bytes.js";

const RECEIVER_REPORT = 201;
const RTCP_HEADER_BYTES = 8;

/** An empty receiver report, which keeps a NAT binding open (RFC 6263) and names its sender. */
export function encodeKeepAlive(ssrc: number): Uint8Array {
  const packet = Uint8Array.of(0x80, RECEIVER_REPORT, 0, 1, 0, 0, 0, 0);
  writeUint32(packet, 4, ssrc);
  return packet;
}

export function isKeepAlive(packet: Uint8Array): boolean {
  return packet[1] === RECEIVER_REPORT;
}

/** Tells RTCP from RTP on a port that has both (RFC 5761 4), encrypted or not. */
export function isRtcp(packet: Uint8Array): boolean {
  return packet.length >= RTCP_HEADER_BYTES && ((packet[1] as number) & 0xe0) === 0xc0;
}

export function rtcpSsrc(packet: Uint8Array): number {
  return readUint32(packet, 4);
}
