import {
  type Dsp,
  type PayloadType,
  PLAYOUT_GAP,
  PLAYOUT_STATE_LENGTH,
} from "../../hal/ports/dsp.js";
import {
  type Codec,
  isPlainVoicePacket,
  isVoicePacket,
  PAYLOAD_TYPE,
  RTP_HEADER_BYTES,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
  rtpTimestamp,
} from "../wire/rtp.js";
import type { VoiceCounters } from "./counters.js";
import { Lead } from "./lead.js";
import type { LinkJitter } from "./link-jitter.js";
import { RING_SAMPLES, SampleRing } from "./sample-ring.js";
import { type Order, SequenceWindow } from "./sequence-window.js";

/** 200 ms, which RFC 3551 asks a receiver to accept. The rest of a longer packet is ignored. */
const MAX_PACKET_SAMPLES = 1600;
/** After 200 ms without audio the stream is over, and its next packet starts it afresh. */
const STARVED_SAMPLES = 1600;
/** A loss is bridged for up to 60 ms, but the end of a transmission dies away in 5. */
const LOSS_FADE_SAMPLES = 480;
const END_FADE_SAMPLES = 40;
/** What is played between two steps of time-scaling. Slowing down is the more urgent. */
const AFTER_SHORTEN_SAMPLES = 320;
const AFTER_LENGTHEN_SAMPLES = 160;

/** Turns one talker's packets into unbroken audio. The loudspeaker is its only clock. */
export class JitterBuffer {
  /** From its first packet until it starves or is cleared. */
  isActive = false;
  /** The talker is known to have stopped, so running dry is the end and not a loss. */
  isEnding = false;
  /** How many samples of silence are still to come before the stream is first heard. */
  wait = 0;

  readonly #dsp: Dsp;
  readonly #link: LinkJitter;
  readonly #counters: VoiceCounters;
  readonly #lead: Lead;
  readonly #ring = new SampleRing();
  readonly #state = new Int16Array(PLAYOUT_STATE_LENGTH);
  readonly #sequences = new SequenceWindow();
  /** How far behind the read position the last real sample was played. */
  #behind = 0;
  /** Earlier timestamps belong to a timeline that has been left. */
  #oldest = 0;
  #hasPlayed = false;
  /** The present gap lies between two transmissions, and is no loss. */
  #isPause = false;
  #untilScaling = 0;

  constructor(dsp: Dsp, link: LinkJitter, counters: VoiceCounters) {
    this.#dsp = dsp;
    this.#link = link;
    this.#counters = counters;
    this.#lead = new Lead(link);
  }

  /** Drops what waits. Packets older than those seen stay stale, unless `newTalker`. */
  clear(newTalker: boolean): void {
    if (newTalker) this.#sequences.forget();
    if (!this.isActive) return;
    this.isActive = false;
    this.#ring.erase(RING_SAMPLES);
    this.#state.fill(0);
  }

  put(packet: Uint8Array): void {
    if (isPlainVoicePacket(packet)) {
      this.#put(packet, packet[1] as PayloadType, false, RTP_HEADER_BYTES, packet.length);
    } else if (isVoicePacket(packet)) {
      const law = PAYLOAD_TYPE[rtpCodec(packet) as Codec];
      this.#put(packet, law, rtpMarker(packet), rtpPayloadStart(packet), rtpPayloadEnd(packet));
    }
  }

  /** Until something has been heard, the delay can change at no cost. */
  startIn(wait: number): void {
    if (!this.#hasPlayed) this.#move(Math.max(this.wait - wait, this.#ring.end - RING_SAMPLES));
  }

  /** Writes the next `count` samples, real or made up, and returns `count`. */
  render(target: Int16Array, count: number): number {
    const ring = this.#ring;
    const lead = this.#lead.best;
    if (this.#untilScaling > 0) this.#untilScaling -= count;
    else if (lead > this.#link.mostLead) this.#shorten();
    else if (lead < this.#link.leastLead) this.#lengthen();
    const fade = this.isEnding && ring.end < count ? END_FADE_SAMPLES : LOSS_FADE_SAMPLES;
    const missing = this.#dsp.playOut(this.#state, ring.samples, ring.at, target, count, fade);
    ring.advance(count);
    if (missing > 0 || this.#behind !== 0) this.#account(missing, count);
    return count;
  }

  #put(packet: Uint8Array, law: PayloadType, marker: boolean, start: number, end: number): void {
    const ring = this.#ring;
    if (marker && !this.isActive) this.#sequences.forget();
    const order = this.#sequences.see(rtpSequence(packet));
    if (order === "duplicate") return;
    this.#counters.received++;
    const count = Math.min(end - start, MAX_PACKET_SAMPLES);
    let place = (rtpTimestamp(packet) - ring.timestamp) | 0;
    // Most packets simply follow the one before, in good time.
    if (place === ring.end && place >= 0 && order === "newest" && this.isActive && !marker) {
      this.#lead.measure(place);
    } else {
      const found = this.#placeOf(rtpTimestamp(packet), order, marker);
      if (found === undefined) return;
      place = found;
    }
    if (place < 0 || place + count > RING_SAMPLES) place = this.#fit(place, count);
    ring.write(this.#dsp, law, packet, start, place, count);
    if (this.#hasPlayed) return;
    this.wait = Math.min(this.wait, place);
    this.startIn(Math.max(this.wait + this.#link.startLead - this.#lead.best, 0));
  }

  /** Where any other packet belongs, or undefined if it is too late to be played. */
  #placeOf(timestamp: number, order: Order, marker: boolean): number | undefined {
    const ring = this.#ring;
    let place = (timestamp - ring.timestamp) | 0;
    if (!this.isActive) {
      if (order === "overtaken") return this.#late();
      // Far behind is a sender whose numbers have started over.
      if (order === "ancient") this.#sequences.forget();
      place = this.#start(timestamp);
    } else if (order === "newest") {
      const gap = place - ring.end;
      if (marker || gap < 0 || gap > RING_SAMPLES) place = this.#anchor(timestamp, 0);
    } else if (order === "ancient" || place >= ring.end || ((timestamp - this.#oldest) | 0) < 0) {
      return this.#late();
    }
    this.#lead.measure(place);
    return place < -this.#behind || ring.end - place > RING_SAMPLES ? this.#late() : place;
  }

  #late(): undefined {
    this.#counters.late++;
    return undefined;
  }

  #start(timestamp: number): number {
    this.isActive = true;
    this.wait = RING_SAMPLES;
    this.#hasPlayed = false;
    this.#ring.end = 0;
    this.#behind = STARVED_SAMPLES;
    this.#untilScaling = 0;
    return this.#anchor(timestamp, RING_SAMPLES);
  }

  /**
   * Makes `timestamp` follow what waits, after a gap across which the two are joined smoothly.
   * Packets that it overtook are still welcome if they are at most `reach` older.
   */
  #anchor(timestamp: number, reach: number): number {
    this.#oldest = (timestamp - reach) | 0;
    const place = Math.max(this.#link.startLead, this.#ring.end + 1);
    this.#ring.timestamp = (timestamp - place) | 0;
    this.#lead.restart(place);
    this.#isPause = true;
    return place;
  }

  /** Moves the read position so that a packet lies within the ring, and returns its new place. */
  #fit(place: number, count: number): number {
    if (place < 0) {
      // Its time has passed, but nothing newer has been heard, so it is better played than lost.
      if (!this.#isPause) this.#counters.concealedSamples -= place;
      this.#behind += place;
      this.#move(place);
      return 0;
    }
    const excess = place + count - RING_SAMPLES;
    // One sample more is erased, and kept empty, so that the two sides are joined smoothly.
    this.#ring.erase(excess + 1);
    this.#counters.skippedSamples += excess;
    if (this.#hasPlayed) this.#behind = -1;
    this.#move(excess);
    return place - excess;
  }

  #shorten(): void {
    this.#scaled(this.#dsp.shorten(this.#ring.samples, this.#ring.at), AFTER_SHORTEN_SAMPLES);
  }

  #lengthen(): void {
    if (this.#ring.end > RING_SAMPLES / 2) return;
    const period = this.#dsp.lengthen(this.#state, this.#ring.samples, this.#ring.at);
    this.#scaled(-period, AFTER_LENGTHEN_SAMPLES);
    // What was spliced in counts as played, so that nothing is written over it.
    if (period > 0) this.#behind = -period;
  }

  #scaled(by: number, pauseSamples: number): void {
    if (by === 0) return;
    this.#move(by);
    this.#counters.scaled++;
    this.#untilScaling = pauseSamples;
  }

  /** Moves the read position while no time passes, which changes the delay. */
  #move(by: number): void {
    this.#ring.advance(by);
    this.#lead.shift(-by);
    if (!this.#hasPlayed) this.wait = Math.max(this.wait - by, 0);
  }

  #account(missing: number, count: number): void {
    if (missing === count) {
      this.#behind += count;
      this.wait = Math.max(this.wait - count, 0);
      if (this.#ring.end <= 0 && this.#behind >= STARVED_SAMPLES) this.clear(false);
      return;
    }
    // A gap counts as concealed once audio follows it. Until then it may be the end.
    const gap = this.#state[PLAYOUT_GAP] as number;
    const closed = Math.max(this.#behind, 0) + missing - gap;
    if (!this.#isPause) this.#counters.concealedSamples += closed;
    else if (closed > 0) this.#isPause = false;
    this.#behind = this.#behind + count < 0 ? this.#behind + count : gap;
    this.#hasPlayed = true;
    this.wait = 0;
  }
}
