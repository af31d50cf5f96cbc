import { rtpMarker } from "../wire/rtp.js";

const MAX_PACKETS = 5;
const MAX_PACKET_BYTES = 512;
const MAX_AGE_MS = 100;

/**
 * The start of a transmission, kept for a moment in case it has overtaken the floor message that
 * names its talker. The middle of one is never kept: a listener who joins there starts live.
 */
export class EarlyPackets {
  #packets: Uint8Array[] = [];
  #ssrc: number | undefined;
  #untilMs = 0;

  offer(packet: Uint8Array, ssrc: number, nowMs: number): void {
    const isKept = ssrc === this.#ssrc && nowMs <= this.#untilMs;
    if (!isKept && rtpMarker(packet)) {
      this.#packets = [];
      this.#ssrc = ssrc;
      this.#untilMs = nowMs + MAX_AGE_MS;
    } else if (!isKept) {
      return;
    }
    if (this.#packets.length < MAX_PACKETS && packet.length <= MAX_PACKET_BYTES) {
      // Not `slice`, which shares the memory when the packet is a Node Buffer.
      this.#packets.push(new Uint8Array(packet));
    }
  }

  take(ssrc: number | undefined, nowMs: number): readonly Uint8Array[] {
    if (ssrc !== this.#ssrc) return [];
    const packets = nowMs <= this.#untilMs ? this.#packets : [];
    this.forget();
    return packets;
  }

  forget(): void {
    this.#packets = [];
    this.#ssrc = undefined;
  }
}
