import type { Dsp } from "../../../hal/ports/dsp.js";
import { SAMPLES_PER_MS } from "../../../src/voice/tones.js";
import {
  type Codec,
  FRAME_SAMPLES,
  PAYLOAD_TYPE,
  RTP_HEADER_BYTES,
  writeRtpHeader,
} from "../../../src/wire/rtp.js";

/** Makes an RTP stream of LMR frames, and keeps their gaps and their order for a jitter buffer. */
export class FramePacker {
  readonly #dsp: Dsp;
  readonly #codec: Codec;
  readonly #ssrc: number;
  #nextSequence = 0;
  #start: { frame: number; sequence: number; timestamp: number } | undefined;

  constructor(dsp: Dsp, codec: Codec, ssrc: number) {
    this.#dsp = dsp;
    this.#codec = codec;
    this.#ssrc = ssrc;
  }

  /** The next frame is the first of a transmission. */
  restart(): void {
    this.#start = undefined;
  }

  /** Undefined for a frame from before the first. */
  pack(samples: Int16Array, frame: number, nowMs: number): Uint8Array | undefined {
    this.#start ??= {
      frame,
      sequence: this.#nextSequence,
      timestamp: nowMs * SAMPLES_PER_MS,
    };
    const index = frame - this.#start.frame;
    if (index < 0) return undefined;
    const sequence = this.#start.sequence + index;
    const timestamp = (this.#start.timestamp + index * FRAME_SAMPLES) >>> 0;
    this.#nextSequence = Math.max(this.#nextSequence, sequence + 1);
    const law = PAYLOAD_TYPE[this.#codec];
    const packet = new Uint8Array(RTP_HEADER_BYTES + FRAME_SAMPLES);
    writeRtpHeader(packet, law, index === 0, sequence & 0xffff, timestamp, this.#ssrc);
    this.#dsp.encode(law, samples, 0, packet, RTP_HEADER_BYTES, FRAME_SAMPLES);
    return packet;
  }
}
