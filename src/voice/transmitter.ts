import type { SampleRate } from "../../hal/ports/audio.js";
import type { Clock } from "../../hal/ports/clock.js";
import {
  type Dsp,
  LEVEL_STATE_LENGTH,
  newCoder,
  resetCoder,
  UNITY_GAIN,
} from "../../hal/ports/dsp.js";
import type { Random } from "../../hal/ports/random.js";
import { RedundancyWriter } from "../wire/redundancy.js";
import {
  type Codec,
  FRAME_BYTES,
  FRAME_MS,
  PAYLOAD_TYPE,
  RTP_HEADER_BYTES,
  TICKS_PER_MS,
  writeRtpHeader,
} from "../wire/rtp.js";

/** Where a transmission goes. */
export interface VoiceOutput {
  readonly ssrc: number;
  readonly codec: Codec;
  /** Asked, for each packet, whether it is to carry earlier frames too. */
  readonly repair?: { takeRedundancy(): boolean };
  /** Done with `packet` on return, and leaves it unchanged. */
  sendVoice(packet: Uint8Array): void;
}

/** A transmission swells over its first 2 ms and dies over its last, so neither end clicks. */
const EDGE_MS = 2;

/** Cuts the microphone's blocks into frames, levels them, and sends them as RTP packets. */
export class Transmitter {
  readonly #dsp: Dsp;
  readonly #clock: Clock;
  readonly #rateHz: SampleRate;
  readonly #edgeSamples: number;
  readonly #frame: Int16Array;
  readonly #coder: Int16Array;
  /** Kept from one transmission to the next, so that each starts at the gain that suits its user. */
  readonly #level: Int16Array | undefined;
  readonly #packet = new Uint8Array(RTP_HEADER_BYTES + FRAME_BYTES);
  readonly #timestampAtZero: number;
  #redundancy: RedundancyWriter | undefined;
  #out: VoiceOutput | undefined;
  #filled = 0;
  #isFirstFrame = false;
  #sequence: number;
  /** Of the frame being filled, in ticks since power-on. */
  #frameAt = 0;

  constructor(dsp: Dsp, clock: Clock, random: Random, rateHz: SampleRate, levels: boolean) {
    this.#dsp = dsp;
    this.#clock = clock;
    this.#rateHz = rateHz;
    this.#edgeSamples = (EDGE_MS * rateHz) / 1000;
    this.#frame = new Int16Array((FRAME_MS * rateHz) / 1000);
    this.#coder = newCoder(rateHz);
    this.#level = levels ? new Int16Array(LEVEL_STATE_LENGTH) : undefined;
    // Far from the wrap, which an SRTP receiver would miscount if it lost the first packets.
    this.#sequence = random.uint32() & 0x7fff;
    this.#timestampAtZero = random.uint32();
  }

  start(out: VoiceOutput): void {
    this.#out = out;
    this.#filled = 0;
    this.#isFirstFrame = true;
    resetCoder(this.#coder);
    // Padding can carry a transmission past the start of the next.
    this.#frameAt = Math.max(this.#frameAt, this.#clock.nowMs() * TICKS_PER_MS);
  }

  /** Drops the part of a frame that has not been sent. */
  stop(): void {
    this.#out = undefined;
  }

  add(block: Int16Array, count: number, isLast = false): void {
    const frame = this.#frame;
    let done = 0;
    while (done < count && this.#out !== undefined) {
      const room = frame.length - this.#filled;
      const part = Math.min(count - done, room);
      this.#dsp.copySamples(block, done, frame, this.#filled, part);
      done += part;
      this.#filled += part;
      // What is too short to die away in is left out.
      const ends = isLast && count - done < this.#edgeSamples;
      if (part === room || ends) this.#send(this.#out, ends);
      if (ends) return;
    }
  }

  /** Adds the last block, and silence up to the end of its frame. */
  addLast(block: Int16Array, count: number): void {
    this.add(block, count, true);
  }

  #send(out: VoiceOutput, isLastFrame: boolean): void {
    const dsp = this.#dsp;
    const packet = this.#packet;
    const marker = this.#isFirstFrame;
    if (this.#level) dsp.level(this.#level, this.#frame, this.#filled, this.#rateHz);
    if (marker || isLastFrame) this.#softenEdges(marker, isLastFrame);
    const type = PAYLOAD_TYPE[out.codec];
    dsp.encode(type, this.#frame, 0, packet, RTP_HEADER_BYTES, FRAME_BYTES, this.#coder);
    const timestamp = (this.#timestampAtZero + this.#frameAt) >>> 0;
    writeRtpHeader(packet, type, marker, this.#sequence, timestamp, out.ssrc);
    this.#sequence = (this.#sequence + 1) & 0xffff;
    this.#frameAt += FRAME_BYTES;
    this.#filled = 0;
    this.#isFirstFrame = false;
    if (out.repair?.takeRedundancy()) {
      this.#redundancy ??= new RedundancyWriter(dsp);
      out.sendVoice(this.#redundancy.wrap(packet));
    } else {
      out.sendVoice(packet);
    }
  }

  /** Mixing samples into themselves at a gain below zero takes that share of them away. */
  #softenEdges(isFirstFrame: boolean, isLastFrame: boolean): void {
    const frame = this.#frame;
    const edge = Math.min(this.#edgeSamples, this.#filled);
    if (isFirstFrame) {
      this.#dsp.mix(frame, 0, frame, 0, edge, UNITY_GAIN / this.#edgeSamples - UNITY_GAIN, 0);
    }
    if (!isLastFrame) return;
    const from = this.#filled - edge;
    this.#dsp.mix(frame, from, frame, from, edge, 0, -UNITY_GAIN);
    frame.fill(0, this.#filled);
  }
}
