import { decode, encode } from "../../hal/dsp/codec.js";
import { SAMPLE_RATE_HZ } from "../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { newCoder, resetCoder } from "../../hal/ports/dsp.js";
import { distance16 } from "../../src/wire/bytes.js";
import {
  type Codec,
  MARKER,
  PAYLOAD_TYPE,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
} from "../../src/wire/rtp.js";

/**
 * How long packets wait for one before them, once a talker's link has been seen to reorder. A frame
 * that is repaired comes up to 80 ms late.
 */
const PATIENCE_MS = 80;
/** A packet further from the expected one than this starts the stream afresh. */
const MAX_STEP = 30;

/**
 * Brings one talker's packets into a codec. One codec of any two is narrowband, so the sound passes
 * at 8 kHz. G.722 must be worked in order, so its packets may wait, and a late one is dropped.
 */
export class Transcoder {
  readonly #clock: Clock;
  readonly #codec: Codec;
  readonly #send: (packet: Uint8Array) => void;
  readonly #decoder = newCoder(SAMPLE_RATE_HZ);
  readonly #encoder = newCoder(SAMPLE_RATE_HZ);
  #alarm: Alarm | undefined;
  /** In order. There are fewer than `MAX_STEP`. */
  #waiting: Uint8Array[] = [];
  #next: number | undefined;
  /** Bit n is set if the packet n + 1 before the next was given up on. */
  #skipped = 0;
  #reorders = false;

  /** `send` is lent each packet. */
  constructor(clock: Clock, codec: Codec, send: (packet: Uint8Array) => void) {
    this.#clock = clock;
    this.#codec = codec;
    this.#send = send;
  }

  /** Takes a packet for which `isVoicePacket` holds, and leaves it unchanged. */
  put(packet: Uint8Array): void {
    const from = rtpCodec(packet);
    if (from === this.#codec || from === undefined) this.#send(packet);
    else if (from === "g722" || this.#codec === "g722") this.#putInOrder(Uint8Array.from(packet));
    else this.#convert(Uint8Array.from(packet));
  }

  /** Drops what waits. */
  close(): void {
    this.#waiting = [];
    this.#alarm?.set(Infinity);
  }

  #putInOrder(packet: Uint8Array): void {
    const ahead = this.#next === undefined ? MAX_STEP : this.#aheadOf(packet);
    if (Math.abs(ahead) >= MAX_STEP) {
      while (this.#waiting.length > 0) this.#giveUp();
      this.#next = rtpSequence(packet);
      // The packets before a stream's first may have been overtaken too.
      this.#skipped = rtpMarker(packet) ? 0 : -1;
    } else if (ahead < 0) {
      this.#reorders ||= (this.#skipped & (1 << (-ahead - 1))) !== 0;
      return;
    }
    if (this.#waiting.some((other) => rtpSequence(other) === rtpSequence(packet))) return;
    const wasWaiting = this.#waiting.length > 0;
    this.#waiting.push(packet);
    this.#waiting.sort((a, b) => this.#aheadOf(a) - this.#aheadOf(b));
    if (!this.#reorders || (rtpMarker(packet) && !wasWaiting)) this.#giveUp();
    else if (this.#sendInOrder() || !wasWaiting) this.#wait();
  }

  #aheadOf(packet: Uint8Array): number {
    return distance16(rtpSequence(packet), this.#next as number);
  }

  #wait(): void {
    this.#alarm ??= this.#clock.alarm(() => {
      this.#giveUp();
      this.#wait();
    });
    this.#alarm.set(this.#waiting.length > 0 ? this.#clock.nowMs() + PATIENCE_MS : Infinity);
  }

  /** Goes on without whatever is missing before the first packet that waits. */
  #giveUp(): void {
    const [first] = this.#waiting;
    if (first === undefined) return;
    const missing = this.#aheadOf(first);
    this.#skipped = (this.#skipped << missing) | ((1 << missing) - 1);
    this.#next = rtpSequence(first);
    this.#sendInOrder();
  }

  /** Returns whether any packet's turn had come. */
  #sendInOrder(): boolean {
    const count = this.#waiting.length;
    while (this.#waiting[0] && this.#aheadOf(this.#waiting[0]) === 0) {
      this.#next = (this.#next as number) + 1;
      this.#skipped <<= 1;
      this.#convert(this.#waiting.shift() as Uint8Array);
    }
    return this.#waiting.length < count;
  }

  /** Works in place: a byte stands for the same time in every codec. */
  #convert(packet: Uint8Array): void {
    if (rtpMarker(packet)) for (const state of [this.#decoder, this.#encoder]) resetCoder(state);
    const start = rtpPayloadStart(packet);
    const samples = new Int16Array(rtpPayloadEnd(packet) - start);
    const [from, to] = [PAYLOAD_TYPE[rtpCodec(packet) as Codec], PAYLOAD_TYPE[this.#codec]];
    decode(from, packet, start, samples, 0, samples.length, this.#decoder);
    encode(to, samples, 0, packet, start, samples.length, this.#encoder);
    packet[1] = to | ((packet[1] as number) & MARKER);
    this.#send(packet);
  }
}
