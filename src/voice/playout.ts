import { SAMPLE_RATE_HZ, type SampleRate } from "../../hal/ports/audio.js";
import {
  type Dsp,
  MAX_PERIOD_SAMPLES,
  MISSING,
  newCoder,
  type PayloadType,
  PLAYOUT_STATE_LENGTH,
  resetCoder,
  UNITY_GAIN,
} from "../../hal/ports/dsp.js";
import { FRAME_BYTES, MARKER, TICKS_PER_MS } from "../wire/rtp.js";
import type { VoiceCounters } from "./counters.js";
import { HeldFrames } from "./held-frames.js";

/** A block that is being played, a frame that has been decoded behind it, and a period to repeat. */
const RING_MS = 80;
/** A loss is bridged for up to 60 ms, but the end of a transmission dies away in 5. */
const LOSS_FADE_MS = 60;
const END_FADE_MS = 5;

/**
 * One talker's sound on its way out. Frames come in any order, are decoded in the order of time, as
 * G.722 must be, and leave as samples. A position is a count of samples along the talker's sound.
 */
export abstract class Playout {
  /** The position of the next sample to be played. */
  position = 0;
  /** Where the decoded sound ends. Nothing before it can be added any more. */
  decodedEnd = 0;
  /** Where the newest frame ends, decoded or not. */
  end = 0;
  /** Where the latest transmission starts. The gap before that is no loss. */
  startsAt = 0;
  /** The talker is known to have stopped, so running dry is the end and not a loss. */
  isEnding = false;
  /** The delay is not what it should be. */
  protected isScaling = false;
  /** Sound is kept back, because `shorten` needs more of it at hand. */
  isGathering = false;
  /** Samples for each byte of a frame, which is also for each tick of its timestamp. */
  readonly scale: number;

  readonly #dsp: Dsp;
  readonly #rateHz: SampleRate;
  readonly #counters: VoiceCounters;
  readonly #decoder: Int16Array;
  readonly #ring: Int16Array;
  readonly #ringLength: number;
  readonly #frameSamples: number;
  readonly #lossFade: number;
  readonly #endFade: number;
  /** How far ahead of `position` the ring may be filled. */
  readonly #reach: number;
  readonly #state: Int16Array;
  /** Let go between transmissions, since a second talker seldom needs one at the same time. */
  #held: HeldFrames | undefined;
  /** The position of the earliest frame that is held. */
  #heldAt = Infinity;

  constructor(dsp: Dsp, rateHz: SampleRate, counters: VoiceCounters) {
    const scale = rateHz / SAMPLE_RATE_HZ;
    this.scale = scale;
    this.#dsp = dsp;
    this.#rateHz = rateHz;
    this.#counters = counters;
    this.#decoder = newCoder(rateHz, true);
    this.#ring = new Int16Array(RING_MS * TICKS_PER_MS * scale).fill(MISSING);
    this.#ringLength = this.#ring.length;
    this.#frameSamples = FRAME_BYTES * scale;
    this.#lossFade = LOSS_FADE_MS * TICKS_PER_MS * scale;
    this.#endFade = END_FADE_MS * TICKS_PER_MS * scale;
    this.#reach = this.#ring.length - MAX_PERIOD_SAMPLES * scale;
    this.#state = new Int16Array(PLAYOUT_STATE_LENGTH * scale);
  }

  /** How many samples can be played with nothing made up. The silence before a start counts. */
  ready(): number {
    if (this.isGathering) return 0;
    if (this.#heldAt === Infinity) return this.decodedEnd - this.position;
    this.#decode();
    if (this.#heldAt !== this.startsAt) return this.decodedEnd - this.position;
    // A frame without the marker may have overtaken others, so it waits for as long as it can.
    const { type, length } = this.#held as HeldFrames;
    return this.#heldAt - this.position + (type & MARKER ? length * this.scale : 0);
  }

  /** Whether a frame has to be dropped, by `skip`, before another can be added. */
  protected get isFull(): boolean {
    return this.#held?.isFull === true;
  }

  /** Holds a frame that lies after all that has been decoded. `type` has the marker in it. */
  protected add(at: number, type: number, packet: Uint8Array, start: number, length: number): void {
    this.#held ??= new HeldFrames();
    this.#held.add(this.#dsp, at, type, packet, start, length);
    this.#heldAt = this.#held.position;
  }

  /** Takes the whole frame that ends `packet` and follows the decoded sound. Returns its end. */
  protected append(type: PayloadType, packet: Uint8Array): number {
    const at = this.decodedEnd;
    const end = at + this.#frameSamples;
    const start = packet.length - FRAME_BYTES;
    if (end - this.position > this.#reach) {
      this.add(at, type, packet, start, FRAME_BYTES);
    } else {
      const to = at % this.#ringLength;
      this.#dsp.decode(type, packet, start, this.#ring, to, FRAME_BYTES, this.#decoder);
      this.decodedEnd = end;
    }
    return end;
  }

  /** Writes the next `count` samples, real or made up, and returns `count`. */
  render(target: Int16Array, count: number): number {
    const end = this.position + count;
    if (this.#heldAt !== Infinity) this.#decode(end);
    const fade = this.isEnding && this.end < end ? this.#endFade : this.#lossFade;
    const at = this.position % this.#ringLength;
    this.#dsp.playOut(this.#state, this.#ring, at, target, count, fade, this.#rateHz);
    this.position = end;
    if (end > this.end || this.isScaling) this.review();
    return count;
  }

  /** Follows a block that went past the newest frame, and any while `isScaling`. */
  protected abstract review(): void;

  /** Decodes the frames whose turn has come, giving up on any gap that ends before `end`. */
  #decode(end = 0): void {
    const held = this.#held;
    const ring = this.#ring;
    while (held !== undefined && (held.position < end || held.position <= this.decodedEnd)) {
      const { position, type, length } = held;
      if (position + length * this.scale - this.position > this.#reach) break;
      // A sender whose frames overlap loses the later one.
      if (position >= this.decodedEnd) {
        if (position !== this.startsAt)
          this.#counters.concealedSamples += position - this.decodedEnd;
        if (type & MARKER) resetCoder(this.#decoder);
        const codec = (type & ~MARKER) as PayloadType;
        const to = position % ring.length;
        this.#dsp.decode(codec, held.bytes, held.start, ring, to, length, this.#decoder);
        this.decodedEnd = position + length * this.scale;
      }
      held.removeEarliest();
      this.#heldAt = held.position;
    }
  }

  /** Leaves out one pitch period, if enough is at hand. Returns its length. */
  protected shorten(): number {
    this.#decode();
    return this.#dsp.shorten(this.#ring, this.position % this.#ring.length, this.#rateHz);
  }

  /** Readies the last pitch period to be played again, if it can. Returns its length. */
  protected lengthen(): number {
    this.#decode();
    const at = this.position % this.#ring.length;
    return this.#dsp.lengthen(this.#state, this.#ring, at, this.#rateHz);
  }

  /** Drops what has been decoded, and goes on with the frames that are held. */
  protected skip(): void {
    this.#ring.fill(MISSING);
    // One place is left empty, so that the two sides are joined smoothly.
    this.position = this.#heldAt - 1;
    this.decodedEnd = this.#heldAt;
    this.#decode();
  }

  /** Drops all sound. The decoder is left as it is, for a stream that was only held up. */
  protected empty(): void {
    // The rest of the ring has been played, and is empty.
    const from = this.position % this.#ringLength;
    const to = from + Math.max(this.decodedEnd - this.position, 0);
    this.#ring.fill(MISSING, from, to).fill(MISSING, 0, Math.max(to - this.#ringLength, 0));
    // Taking samples from themselves is far quicker in XS than filling them with zeros.
    const state = this.#state;
    this.#dsp.mix(state, 0, state, 0, state.length, -UNITY_GAIN, -UNITY_GAIN);
    this.#held = undefined;
    this.#heldAt = Infinity;
  }

  protected resetDecoder(): void {
    resetCoder(this.#decoder);
  }
}
