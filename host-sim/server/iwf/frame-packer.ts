import { SAMPLE_RATE_HZ } from "../../../hal/ports/audio.js";
import { type Dsp, LEVEL_STATE_LENGTH } from "../../../hal/ports/dsp.js";
import {
  type Codec,
  FRAME_BYTES,
  PAYLOAD_TYPE,
  RTP_HEADER_BYTES,
  TICKS_PER_MS,
  writeRtpHeader,
} from "../../../src/wire/rtp.js";

/**
 * Makes an RTP stream of one radio's frames, and keeps their gaps and their order for a jitter
 * buffer. It is always G.711, which holds all that a radio gives and can be made in any order.
 */
export class FramePacker {
  readonly #dsp: Dsp;
  readonly #codec: Codec;
  readonly #ssrc: number;
  readonly #level: Int16Array | undefined;
  #nextSequence = 0;
  #start: { frame: number; sequence: number; timestamp: number } | undefined;

  constructor(dsp: Dsp, codec: Codec, ssrc: number, levels = false) {
    this.#dsp = dsp;
    this.#codec = codec === "pcma" ? codec : "pcmu";
    this.#ssrc = ssrc;
    this.#level = levels ? new Int16Array(LEVEL_STATE_LENGTH) : undefined;
  }

  /** The next frame is the first of a transmission. */
  restart(): void {
    this.#start = undefined;
  }

  /** Undefined for a frame from before the first. */
  pack(samples: Int16Array, frame: number, nowMs: number): Uint8Array | undefined {
    this.#start ??= { frame, sequence: this.#nextSequence, timestamp: nowMs * TICKS_PER_MS };
    const index = frame - this.#start.frame;
    if (index < 0) return undefined;
    const sequence = this.#start.sequence + index;
    const timestamp = (this.#start.timestamp + index * FRAME_BYTES) >>> 0;
    this.#nextSequence = Math.max(this.#nextSequence, sequence + 1);
    const law = PAYLOAD_TYPE[this.#codec];
    const packet = new Uint8Array(RTP_HEADER_BYTES + FRAME_BYTES);
    writeRtpHeader(packet, law, index === 0, sequence & 0xffff, timestamp, this.#ssrc);
    this.#dsp.encode(law, this.#levelled(samples), 0, packet, RTP_HEADER_BYTES, FRAME_BYTES);
    return packet;
  }

  #levelled(samples: Int16Array): Int16Array {
    if (this.#level === undefined) return samples;
    const copy = Int16Array.from(samples);
    this.#dsp.level(this.#level, copy, FRAME_BYTES, SAMPLE_RATE_HZ);
    return copy;
  }
}
