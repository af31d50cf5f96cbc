import { rtpMarker } from "../wire/rtp.js";

/** An access point hands a handset that was dozing up to 400 ms at once. */
const MAX_PACKETS = 20;
const MAX_BYTES = 4096;
const MAX_AGE_MS = 100;

/**
 * The start of a transmission, kept for a moment in case it has overtaken the floor message that
 * names its talker. The middle of one is never kept: a listener who joins there starts live.
 */
export class EarlyPackets {
  #packets: Uint8Array[] = [];
  #ssrc: number | undefined;
  #untilMs = 0;
  #room = 0;

  offer(packet: Uint8Array, ssrc: number, nowMs: number): void {
    const isKept = ssrc === this.#ssrc && nowMs <= this.#untilMs;
    if (!isKept && rtpMarker(packet)) {
      this.#packets = [];
      this.#ssrc = ssrc;
      this.#room = MAX_BYTES;
      this.#untilMs = nowMs + MAX_AGE_MS;
    } else if (!isKept) {
      return;
    }
    this.#room -= packet.length;
    if (this.#packets.length < MAX_PACKETS && this.#room >= 0) {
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
