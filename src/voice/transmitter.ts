import type { Clock } from "../../hal/ports/clock.js";
import { type Dsp, UNITY_GAIN } from "../../hal/ports/dsp.js";
import type { Random } from "../../hal/ports/random.js";
import {
  type Codec,
  FRAME_SAMPLES,
  PAYLOAD_TYPE,
  RTP_HEADER_BYTES,
  writeRtpHeader,
} from "../wire/rtp.js";
import { SAMPLES_PER_MS } from "./tones.js";

/** Where a transmission goes. */
export interface VoiceOutput {
  readonly ssrc: number;
  readonly codec: Codec;
  /** Done with `packet` on return, and leaves it unchanged. */
  sendVoice(packet: Uint8Array): void;
}

/** A transmission swells over its first 2 ms and dies over its last, so neither end clicks. */
const EDGE_SAMPLES = 16;

/** Cuts the microphone's blocks into RTP packets. */
export class Transmitter {
  readonly #dsp: Dsp;
  readonly #clock: Clock;
  readonly #packet = new Uint8Array(RTP_HEADER_BYTES + FRAME_SAMPLES);
  readonly #timestampAtZero: number;
  #out: VoiceOutput | undefined;
  #filled = 0;
  #isFirstBlock = false;
  #marker = false;
  #sequence: number;
  /** Of the frame being filled, in samples since power-on. */
  #frameAt = 0;

  constructor(dsp: Dsp, clock: Clock, random: Random) {
    this.#dsp = dsp;
    this.#clock = clock;
    // Far from the wrap, which an SRTP receiver would miscount if it lost the first packets.
    this.#sequence = random.uint32() & 0x7fff;
    this.#timestampAtZero = random.uint32();
  }

  start(out: VoiceOutput): void {
    this.#out = out;
    this.#filled = 0;
    this.#isFirstBlock = true;
    this.#marker = true;
    // Padding can carry a transmission past the start of the next.
    this.#frameAt = Math.max(this.#frameAt, this.#clock.nowMs() * SAMPLES_PER_MS);
  }

  /** Drops the part of a frame that has not been sent. */
  stop(): void {
    this.#out = undefined;
  }

  add(block: Int16Array, count: number): void {
    const samples = this.#isFirstBlock ? this.#fadedIn(block, count) : block;
    let done = 0;
    while (done < count && this.#out !== undefined) {
      const room = FRAME_SAMPLES - this.#filled;
      const part = Math.min(count - done, room);
      const law = PAYLOAD_TYPE[this.#out.codec];
      this.#dsp.encode(law, samples, done, this.#packet, RTP_HEADER_BYTES + this.#filled, part);
      done += part;
      this.#filled += part;
      if (part === room) this.#send(this.#out);
    }
  }

  /** Adds the last block, and silence up to the end of its frame. */
  addLast(block: Int16Array, count: number): void {
    const padding = (FRAME_SAMPLES - ((this.#filled + count) % FRAME_SAMPLES)) % FRAME_SAMPLES;
    const last = new Int16Array(count + padding);
    const level = Math.max(count - EDGE_SAMPLES, 0);
    this.#dsp.mix(block, 0, last, 0, level, UNITY_GAIN, UNITY_GAIN);
    this.#dsp.mix(block, level, last, level, count - level, UNITY_GAIN, 0);
    this.add(last, last.length);
  }

  #fadedIn(block: Int16Array, count: number): Int16Array {
    this.#isFirstBlock = false;
    const first = new Int16Array(count);
    const edge = Math.min(count, EDGE_SAMPLES);
    this.#dsp.mix(block, 0, first, 0, edge, UNITY_GAIN / EDGE_SAMPLES, UNITY_GAIN);
    this.#dsp.mix(block, edge, first, edge, count - edge, UNITY_GAIN, UNITY_GAIN);
    return first;
  }

  #send(out: VoiceOutput): void {
    const timestamp = (this.#timestampAtZero + this.#frameAt) >>> 0;
    const type = PAYLOAD_TYPE[out.codec];
    writeRtpHeader(this.#packet, type, this.#marker, this.#sequence, timestamp, out.ssrc);
    this.#sequence = (this.#sequence + 1) & 0xffff;
    this.#frameAt += FRAME_SAMPLES;
    this.#filled = 0;
    this.#marker = false;
    out.sendVoice(this.#packet);
  }
}
