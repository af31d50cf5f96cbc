import type { SampleRate } from "../../hal/ports/audio.js";
import type { Dsp, PayloadType } from "../../hal/ports/dsp.js";
import { type FrameHandler, ownFrameType, readFrames } from "../wire/redundancy.js";
import {
  CODEC_OF_TYPE,
  FRAME_BYTES,
  isVoicePacket,
  MARKER,
  PLAIN_BYTES,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
  rtpTimestamp,
  TICKS_PER_MS,
  VERSION_2,
} from "../wire/rtp.js";
import type { VoiceCounters } from "./counters.js";
import { Lead } from "./lead.js";
import type { LinkJitter } from "./link-jitter.js";
import { Playout } from "./playout.js";
import { type Order, SequenceWindow } from "./sequence-window.js";

/** 200 ms, which RFC 3551 asks a receiver to accept. The rest of a longer packet is ignored. */
const MAX_PACKET_BYTES = 1600;
/** After this long without audio the stream is over, and its next packet starts it afresh. */
const STARVED_MS = 200;
/** A wider gap in the timestamps is a jump of the sender's, and is not waited out. */
const MAX_GAP_MS = 320;
/** What is played between two steps of time-scaling: less when it is urgent. */
const STEP_GAP_MS = 40;
const URGENT_STEP_GAP_MS = 20;
/** Catching up is urgent when the delay is this far over. Slowing down always is. */
const FAR_OVER_MS = 100;
/** What `shorten` must have at hand to find a period. */
const SHORTEN_NEEDS_MS = 25;
/** Where a stream starts: positions must stay above zero when the delay grows. */
const FIRST_POSITION = 0x100000;

/** Turns one talker's packets into unbroken audio. The loudspeaker is its only clock. */
export class JitterBuffer extends Playout {
  /** From its first packet until it starves or is cleared. */
  isActive = false;

  readonly #link: LinkJitter;
  readonly #counters: VoiceCounters;
  readonly #lead: Lead;
  readonly #samplesPerMs: number;
  readonly #sequences = new SequenceWindow();
  readonly #onFrame: FrameHandler = this.#putFrame.bind(this);
  /** Where the newest frame ends, as a timestamp. */
  #endTimestamp = 0;
  /** Where the decoded sound was said to end at the start, when there was none. */
  #unplayedEnd = 0;
  /** What the audio port held when the present packet came, which is part of its lead. */
  #queued = 0;
  /** The position before which there is no further step of time-scaling. */
  #nextStepAt = 0;

  constructor(dsp: Dsp, rateHz: SampleRate, link: LinkJitter, counters: VoiceCounters) {
    super(dsp, rateHz, counters);
    this.#link = link;
    this.#counters = counters;
    this.#lead = new Lead(link);
    this.#samplesPerMs = TICKS_PER_MS * this.scale;
  }

  /** How many samples of silence are still to come before the stream is first heard. */
  get wait(): number {
    return this.#hasPlayed ? 0 : this.startsAt - this.position;
  }

  get #hasPlayed(): boolean {
    return this.decodedEnd !== this.#unplayedEnd;
  }

  /** Drops what waits. Packets older than those seen stay stale, unless `newTalker`. */
  clear(newTalker: boolean): void {
    if (newTalker) this.#sequences.forget();
    if (this.isActive) this.empty();
    this.isActive = false;
  }

  /** `queued` is how many samples have been rendered and not yet played. */
  put(packet: Uint8Array, queued: number): void {
    const isPlain = packet.length === PLAIN_BYTES && packet[0] === VERSION_2;
    const type = isPlain ? (packet[1] as number) : ownFrameType(packet);
    const at = this.end;
    // Nearly every packet is of the usual form, follows the one before, and is in good time.
    if (
      at === this.decodedEnd &&
      at >= this.position &&
      CODEC_OF_TYPE[type] &&
      (((packet[4] as number) << 24) |
        ((packet[5] as number) << 16) |
        ((packet[6] as number) << 8) |
        (packet[7] as number)) ===
        this.#endTimestamp &&
      this.isActive &&
      this.#sequences.takeIfNext(((packet[2] as number) << 8) | (packet[3] as number))
    ) {
      this.#counters.received++;
      this.#lead.measure(at - this.position + queued);
      this.end = this.append(type as PayloadType, packet);
      this.#endTimestamp = (this.#endTimestamp + FRAME_BYTES) | 0;
    } else {
      this.#putAny(packet, queued);
    }
    if (this.#lead.best > this.#link.mostLead || this.#lead.best < this.#link.leastLead) {
      this.#scaleTime();
    } else if (this.isScaling) {
      this.isScaling = this.isGathering = false;
    }
  }

  /** Until something has been heard, the delay can change at no cost. */
  startIn(wait: number): void {
    if (!this.#hasPlayed) this.#move(this.wait - wait);
  }

  protected override review(): void {
    if (this.position < this.end) this.#scaleTime();
    else if (this.position - this.end >= STARVED_MS * this.#samplesPerMs) this.clear(false);
  }

  #putAny(packet: Uint8Array, queued: number): void {
    this.#queued = queued;
    if (isVoicePacket(packet)) {
      const type = packet[1] as number;
      const start = rtpPayloadStart(packet);
      const end = rtpPayloadEnd(packet);
      this.#putFrame(packet, type, rtpSequence(packet), rtpTimestamp(packet), start, end);
    } else {
      // A stream that is joined late starts with earlier frames that nobody missed.
      const expected = this.isActive && this.#hasPlayed ? this.#counters.received + 1 : Infinity;
      readFrames(packet, this.#onFrame);
      if (this.#counters.received > expected) this.#link.noteRepair();
    }
  }

  #putFrame(
    packet: Uint8Array,
    type: number,
    sequence: number,
    timestamp: number,
    start: number,
    end: number,
  ): void {
    const marker = (type & MARKER) !== 0;
    if (marker && !this.isActive) this.#sequences.forget();
    const order = this.#sequences.see(sequence);
    if (order === "duplicate") return;
    this.#counters.received++;
    const at = this.#positionOf(timestamp, order, marker);
    if (at === undefined) {
      this.#counters.late++;
      return;
    }
    const length = Math.min(end - start, MAX_PACKET_BYTES);
    if (at >= this.end) {
      this.end = at + length * this.scale;
      this.#endTimestamp = (timestamp + length) | 0;
    }
    if (at < this.startsAt) this.startsAt = at;
    if (at < this.position) {
      // Its time has passed, but nothing newer has been heard, so it is better played than lost.
      if (at !== this.startsAt) this.#counters.concealedSamples += this.position - at;
      this.#move(at - this.position);
    }
    for (let done = 0; done < length; done += FRAME_BYTES) {
      if (this.isFull) this.#dropOldest();
      const part = Math.min(length - done, FRAME_BYTES);
      this.add(
        at + done * this.scale,
        done > 0 ? type & ~MARKER : type,
        packet,
        start + done,
        part,
      );
    }
    this.startIn(Math.max(this.wait + this.#link.startLead - this.#lead.best, 0));
  }

  /** Where a frame belongs, or undefined if it is too late to be played. */
  #positionOf(timestamp: number, order: Order, marker: boolean): number | undefined {
    const gap = ((timestamp - this.#endTimestamp) | 0) * this.scale;
    let at = this.end + gap;
    if (!this.isActive) {
      if (order === "overtaken") return undefined;
      // Far behind is a sender whose numbers have started over.
      if (order === "ancient") this.#sequences.forget();
      // A marker does this too, when its frame is decoded.
      if (gap !== 0 && !marker) this.resetDecoder();
      at = this.#start();
    } else if (order === "newest") {
      if (marker || gap < 0 || gap > MAX_GAP_MS * this.#samplesPerMs) at = this.#anchor();
    } else if (order === "ancient" || gap >= 0 || (at < this.startsAt && this.#hasPlayed)) {
      return undefined;
    }
    this.#lead.measure(at - this.position + this.#queued);
    return at < this.decodedEnd ? undefined : at;
  }

  #start(): number {
    this.isActive = true;
    this.#link.forgetLoneStall();
    this.position = this.end = this.#nextStepAt = FIRST_POSITION;
    this.decodedEnd = this.#unplayedEnd = FIRST_POSITION - MAX_GAP_MS * this.#samplesPerMs;
    return this.#anchor();
  }

  /** Where a new run of timestamps starts: after what waits, and a gap that joins the two smoothly. */
  #anchor(): number {
    const { position } = this;
    const at = Math.max(position + this.#link.startLead - this.#queued, this.end + 1, position + 1);
    this.#lead.restart(at - position + this.#queued);
    if (this.#hasPlayed || this.end === FIRST_POSITION) this.startsAt = at;
    return at;
  }

  #dropOldest(): void {
    const from = this.position;
    this.skip();
    this.#counters.skippedSamples += this.position - from;
    this.#lead.shift(from - this.position);
  }

  /** Takes one step towards the lead that the link calls for, if one is due. */
  #scaleTime(): void {
    this.isScaling = true;
    this.isGathering = false;
    if (this.position < this.#nextStepAt || !this.#hasPlayed) return;
    const over = this.#lead.best - this.#link.mostLead;
    let by = 0;
    if (over > 0) by = this.shorten();
    else if (this.#lead.best < this.#link.leastLead) by = -this.lengthen();
    if (by === 0) {
      const atHand = this.decodedEnd - this.position;
      this.isGathering = over > 0 && atHand < SHORTEN_NEEDS_MS * this.#samplesPerMs;
      return;
    }
    this.#move(by);
    this.#counters.scaled++;
    const isUrgent = by < 0 || over > FAR_OVER_MS * this.#samplesPerMs;
    const gapMs = isUrgent ? URGENT_STEP_GAP_MS : STEP_GAP_MS;
    this.#nextStepAt = this.position + gapMs * this.#samplesPerMs;
  }

  /** Moves the position while no time passes, which changes the delay. */
  #move(by: number): void {
    this.position += by;
    this.#lead.shift(-by);
  }
}
