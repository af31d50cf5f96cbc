import { type Datagram, PcapWriter } from "../files/pcap.js";
import type { PacketObserver } from "../simulator/world/packet.js";

/** About 25 MB of voice: eight minutes of one talker with three listeners. */
const MAX_PACKETS = 100_000;
const MAX_BYTES = 32 * 2 ** 20;

/** The session's latest packets. */
export class Capture implements PacketObserver {
  /** When the oldest packet was sent, once older ones have been let go. */
  startsAtMs: number | undefined;
  readonly #startMs = performance.now();
  readonly #packets: Datagram[] = [];
  #bytes = 0;

  sent(packet: Datagram): void {
    this.#packets.push(packet);
    this.#bytes += packet.bytes.length;
    if (this.#packets.length <= MAX_PACKETS && this.#bytes <= MAX_BYTES) return;
    const oldest = this.#packets.splice(0, Math.ceil(this.#packets.length / 10));
    for (const { bytes } of oldest) this.#bytes -= bytes.length;
    this.startsAtMs = this.#packets[0]?.atMs;
  }

  file(): Buffer {
    const pieces: Buffer[] = [];
    const writer = new PcapWriter((piece) => pieces.push(Buffer.from(piece)));
    // The date is read now, since it may have been set since the session began.
    const epochMs = Date.now() - (performance.now() - this.#startMs);
    for (const packet of this.#packets) {
      writer.add({ ...packet, atMs: epochMs + packet.atMs, bytes: blanked(packet.bytes) });
    }
    writer.flush();
    return Buffer.concat(pieces);
  }
}

/** A digest response lets a password be guessed at leisure, so it becomes zeros. */
function blanked(bytes: Uint8Array): Uint8Array {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!buffer.includes("SIP/2.0")) return bytes;
  const text = buffer
    .toString("latin1")
    .replace(
      /\b((?:response|rspauth)\s*=\s*"?)([0-9a-f]+)/gi,
      (_, name: string, digits: string) => name + "0".repeat(digits.length),
    );
  return Buffer.from(text, "latin1");
}
