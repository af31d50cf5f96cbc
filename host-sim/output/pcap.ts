// The classic capture format, with raw IPv4 as its link type.
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Endpoint } from "../../hal/ports/link.js";

const MAGIC = 0xa1b2c3d4;
const LINKTYPE_RAW = 101;
const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
const IP_HEADER_BYTES = 20;
const UDP_HEADER_BYTES = 8;
const PROTOCOL_UDP = 17;
const MAX_IP_BYTES = 65535;
const BUFFER_BYTES = 256 * 1024;

export interface Datagram {
  readonly atMs: number;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly bytes: Uint8Array;
}

/** Turns datagrams into a capture, a buffer at a time. */
export class PcapWriter {
  readonly #write: (bytes: Uint8Array) => void;
  readonly #epochMs: number;
  readonly #buffer = Buffer.alloc(BUFFER_BYTES);
  #used = FILE_HEADER_BYTES;
  #identification = 0;

  /**
   * @param write Is lent each piece of the file in turn.
   * @param epochMs The date of time 0, in milliseconds since 1970.
   */
  constructor(write: (bytes: Uint8Array) => void, epochMs = 0) {
    this.#write = write;
    this.#epochMs = epochMs;
    this.#buffer.writeUInt32LE(MAGIC, 0);
    this.#buffer.writeUInt16LE(2, 4);
    this.#buffer.writeUInt16LE(4, 6);
    this.#buffer.writeUInt32LE(MAX_IP_BYTES, 16);
    this.#buffer.writeUInt32LE(LINKTYPE_RAW, 20);
  }

  add({ atMs, source, destination, bytes }: Datagram): void {
    const udpBytes = UDP_HEADER_BYTES + bytes.length;
    const ipBytes = IP_HEADER_BYTES + udpBytes;
    if (this.#used + RECORD_HEADER_BYTES + ipBytes > BUFFER_BYTES) this.flush();
    const buffer = this.#buffer;
    const record = this.#used;
    const ip = record + RECORD_HEADER_BYTES;
    const udp = ip + IP_HEADER_BYTES;
    this.#used = ip + ipBytes;

    const dateMs = this.#epochMs + atMs;
    buffer.writeUInt32LE(Math.floor(dateMs / 1000), record);
    buffer.writeUInt32LE(Math.floor((dateMs % 1000) * 1000), record + 4);
    buffer.writeUInt32LE(ipBytes, record + 8);
    buffer.writeUInt32LE(ipBytes, record + 12);

    // Version 4 with no options; not fragmented; 64 hops to live. Checksums start as zero.
    buffer.writeUInt32BE(0x45000000 + ipBytes, ip);
    buffer.writeUInt32BE(this.#identification * 0x10000, ip + 4);
    buffer.writeUInt32BE(0x40000000 + PROTOCOL_UDP * 0x10000, ip + 8);
    buffer.writeUInt32BE(addressBits(source.address), ip + 12);
    buffer.writeUInt32BE(addressBits(destination.address), ip + 16);
    buffer.writeUInt16BE(checksum(buffer, ip, udp, 0), ip + 10);
    this.#identification = (this.#identification + 1) & 0xffff;

    buffer.writeUInt16BE(source.port, udp);
    buffer.writeUInt16BE(destination.port, udp + 2);
    buffer.writeUInt32BE(udpBytes * 0x10000, udp + 4);
    buffer.set(bytes, udp + UDP_HEADER_BYTES);
    // The pseudo-header's addresses lie just before the datagram. Zero would mean "no checksum".
    const sum = checksum(buffer, ip + 12, this.#used, PROTOCOL_UDP + udpBytes);
    buffer.writeUInt16BE(sum || 0xffff, udp + 6);
  }

  flush(): void {
    const used = this.#used;
    this.#used = 0;
    if (used > 0) this.#write(this.#buffer.subarray(0, used));
  }
}

/** Creates the file at once, so that a bad path fails before there is anything to lose. */
export function pcapFile(path: string, epochMs = 0): PcapWriter & { close(): void } {
  const file = openSync(path, "w");
  const writer = new PcapWriter((bytes) => writeFileSync(file, bytes), epochMs);
  return Object.assign(writer, {
    close() {
      try {
        writer.flush();
      } finally {
        closeSync(file);
      }
    },
  });
}

function addressBits(address: string): number {
  let bits = 0;
  let octet = 0;
  for (let i = 0; i < address.length; i++) {
    if (address[i] === ".") {
      bits = (bits << 8) | octet;
      octet = 0;
    } else {
      octet = octet * 10 + address.charCodeAt(i) - 48;
    }
  }
  return ((bits << 8) | octet) >>> 0;
}

/** The Internet checksum (RFC 1071). */
function checksum(bytes: Uint8Array, from: number, to: number, initial: number): number {
  let sum = initial;
  let at = from;
  for (; at + 1 < to; at += 2) sum += ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
  if (at < to) sum += (bytes[at] as number) << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}
