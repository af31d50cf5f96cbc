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
  /** Since 1970. */
  readonly atMs: number;
  readonly source: Endpoint;
  readonly destination: Endpoint;
  readonly bytes: Uint8Array;
}

/** Turns datagrams into a capture, a buffer at a time. */
export class PcapWriter {
  readonly #write: (bytes: Uint8Array) => void;
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  readonly #view = new DataView(this.#buffer.buffer);
  #used = FILE_HEADER_BYTES;
  #identification = 0;

  /** @param write Is lent each piece of the file in turn. */
  constructor(write: (bytes: Uint8Array) => void) {
    this.#write = write;
    this.#view.setUint32(0, MAGIC, true);
    this.#view.setUint16(4, 2, true);
    this.#view.setUint16(6, 4, true);
    this.#view.setUint32(16, MAX_IP_BYTES, true);
    this.#view.setUint32(20, LINKTYPE_RAW, true);
  }

  add({ atMs, source, destination, bytes }: Datagram): void {
    const udpBytes = UDP_HEADER_BYTES + bytes.length;
    const ipBytes = IP_HEADER_BYTES + udpBytes;
    if (this.#used + RECORD_HEADER_BYTES + ipBytes > BUFFER_BYTES) this.flush();
    const view = this.#view;
    const record = this.#used;
    const ip = record + RECORD_HEADER_BYTES;
    const udp = ip + IP_HEADER_BYTES;
    this.#used = ip + ipBytes;

    view.setUint32(record, Math.floor(atMs / 1000), true);
    view.setUint32(record + 4, Math.floor((atMs % 1000) * 1000), true);
    view.setUint32(record + 8, ipBytes, true);
    view.setUint32(record + 12, ipBytes, true);

    // Version 4 with no options; not fragmented; 64 hops to live. Checksums start as zero.
    view.setUint32(ip, 0x45000000 + ipBytes);
    view.setUint32(ip + 4, this.#identification * 0x10000);
    view.setUint32(ip + 8, 0x40000000 + PROTOCOL_UDP * 0x10000);
    view.setUint32(ip + 12, addressBits(source.address));
    view.setUint32(ip + 16, addressBits(destination.address));
    view.setUint16(ip + 10, checksum(view, ip, udp, 0));
    this.#identification = (this.#identification + 1) & 0xffff;

    view.setUint16(udp, source.port);
    view.setUint16(udp + 2, destination.port);
    view.setUint32(udp + 4, udpBytes * 0x10000);
    this.#buffer.set(bytes, udp + UDP_HEADER_BYTES);
    // The pseudo-header's addresses lie just before the datagram. Zero would mean "no checksum".
    const sum = checksum(view, ip + 12, this.#used, PROTOCOL_UDP + udpBytes);
    view.setUint16(udp + 6, sum || 0xffff);
  }

  flush(): void {
    const used = this.#used;
    this.#used = 0;
    if (used > 0) this.#write(this.#buffer.subarray(0, used));
  }
}

/** Creates the file at once, so that a bad path fails before there is anything to lose. */
export function pcapFile(path: string): PcapWriter & { close(): void } {
  const file = openSync(path, "w");
  const writer = new PcapWriter((bytes) => writeFileSync(file, bytes));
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
function checksum(view: DataView, from: number, to: number, initial: number): number {
  let sum = initial;
  let at = from;
  for (; at + 3 < to; at += 4) {
    const word = view.getInt32(at);
    sum += (word >>> 16) + (word & 0xffff);
  }
  for (; at < to; at++) sum += view.getUint8(at) << ((at - from) % 2 === 0 ? 8 : 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}
