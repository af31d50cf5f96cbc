import { type Dsp, MISSING, PLAYOUT_GAP, PLAYOUT_STATE_LENGTH } from "../../hal/ports/dsp.js";
import {
  PAYLOAD_TYPE,
  rtpCodec,
  rtpMarker,
  rtpPayloadEnd,
  rtpPayloadStart,
  rtpSequence,
  rtpTimestamp,
} from "../wire/rtp.js";
import type { VoiceCounters } from "./counters.js";
import type { LinkJitter } from "./link-jitter.js";
import { SequenceWindow } from "./sequence-window.js";

/** 320 ms. When more than this waits, the oldest is dropped. */
const RING_SAMPLES = 2560;
/** 200 ms. The rest of a longer packet is ignored (RFC 3551, 4.2). */
const MAX_PACKET_SAMPLES = 1600;
/** After 200 ms without audio the stream is over, and its next packet starts it afresh. */
const STARVED_SAMPLES = 1600;
/** A loss is bridged for up to 60 ms, but the end of a transmission dies away in 5. */
const LOSS_FADE_SAMPLES = 480;
const END_FADE_SAMPLES = 40;
/** What is played between two steps of time-scaling. Slowing down is the more urgent. */
const AFTER_SHORTEN_SAMPLES = 320;
const AFTER_LENGTHEN_SAMPLES = 160;
/** The lead is the best of the last one to two runs of this many packets, and so follows drift. */
const LEAD_RUN_PACKETS = 50;
const NO_LEAD = -0x100000;

/**
 * One talker's audio, in a ring where each sample's place comes from its timestamp. Distances are
 * in samples from the read position, which only the loudspeaker moves on: no clock is read.
 */
export class JitterBuffer {
  /** From its first packet until it starves or is cleared. */
  isActive = false;
  /** The talker is known to have stopped, so running dry is the end and not a loss. */
  isEnding = false;
  /** The distance to the first sample, until that has been played. */
  wait = 0;

  readonly #dsp: Dsp;
  readonly #link: LinkJitter;
  readonly #counters: VoiceCounters;
  readonly #ring = new Int16Array(RING_SAMPLES).fill(MISSING);
  readonly #state = new Int16Array(PLAYOUT_STATE_LENGTH);
  readonly #sequences = new SequenceWindow();
  /** The read position, in the ring and as a timestamp. */
  #at = 0;
  #timestamp = 0;
  /** The distance to the end of the newest audio. */
  #ahead = 0;
  /** The distance back to the last real sample that was played. */
  #behind = 0;
  #hasPlayed = false;
  #lead = 0;
  #runLead = NO_LEAD;
  #runPackets = 0;
  #untilScaling = 0;

  constructor(dsp: Dsp, link: LinkJitter, counters: VoiceCounters) {
    this.#dsp = dsp;
    this.#link = link;
    this.#counters = counters;
  }

  /** Drops what waits. Packets from before this stay stale, unless `newTalker`. */
  clear(newTalker: boolean): void {
    if (newTalker) this.#sequences.forget();
    if (!this.isActive) return;
    this.isActive = false;
    this.#ring.fill(MISSING);
    this.#state.fill(0);
  }

  put(packet: Uint8Array): void {
    const codec = rtpCodec(packet);
    const start = rtpPayloadStart(packet);
    let count = rtpPayloadEnd(packet) - start;
    if (codec === undefined || start < 0 || count <= 0) return;
    if (count > MAX_PACKET_SAMPLES) count = MAX_PACKET_SAMPLES;
    const place = this.#admit(packet, count);
    if (place < 0) return;
    const to = (this.#at + place) % RING_SAMPLES;
    const first = Math.min(count, RING_SAMPLES - to);
    this.#dsp.decode(PAYLOAD_TYPE[codec], packet, start, this.#ring, to, first);
    if (first < count) {
      this.#dsp.decode(PAYLOAD_TYPE[codec], packet, start + first, this.#ring, 0, count - first);
    }
    if (place + count > this.#ahead) this.#ahead = place + count;
    if (!this.#hasPlayed) this.#startNoLaterThanNeeded(place);
  }

  /** Writes the next `count` samples, real or made up, and returns `count`. */
  render(target: Int16Array, count: number): number {
    this.#untilScaling -= count;
    if (this.#untilScaling <= 0) this.#scale();
    const fade = this.isEnding && this.#ahead < count ? END_FADE_SAMPLES : LOSS_FADE_SAMPLES;
    const missing = this.#dsp.playOut(this.#state, this.#ring, this.#at, target, count, fade);
    this.#at = (this.#at + count) % RING_SAMPLES;
    this.#timestamp = (this.#timestamp + count) | 0;
    this.#ahead -= count;
    if (missing > 0 || this.#behind !== 0) this.#account(missing, count);
    return count;
  }

  /** Finds room for a packet. Returns its distance, or -1 if it is not to be played. */
  #admit(packet: Uint8Array, count: number): number {
    const marker = rtpMarker(packet);
    if (marker && !this.isActive) this.#sequences.forget();
    const order = this.#sequences.see(rtpSequence(packet));
    if (order === "duplicate") return -1;
    this.#counters.received++;
    const timestamp = rtpTimestamp(packet);
    let place = (timestamp - this.#timestamp) | 0;
    if (!this.isActive) {
      if (order === "overtaken") return this.#late();
      // Far behind is a sender whose numbers have started over.
      if (order === "ancient") this.#sequences.forget();
      place = this.#start(timestamp);
    } else if (order === "newest") {
      const gap = place - this.#ahead;
      if (marker || gap < 0 || gap > RING_SAMPLES) place = this.#anchor(timestamp);
    } else if (order === "ancient" || place >= this.#ahead) {
      return this.#late();
    }
    this.#measure(place);
    if (place < -this.#behind || this.#ahead - place > RING_SAMPLES) return this.#late();
    if (place < 0) {
      // Its time has passed, but nothing newer has been heard, so it is better played than lost.
      this.#behind += place;
      this.#move(place);
      return 0;
    }
    const excess = place + count - RING_SAMPLES;
    if (excess <= 0) return place;
    this.#skip(excess);
    return place - excess;
  }

  #late(): number {
    this.#counters.late++;
    return -1;
  }

  #start(timestamp: number): number {
    this.isActive = true;
    this.#hasPlayed = false;
    this.#ahead = 0;
    this.#behind = STARVED_SAMPLES;
    this.#untilScaling = 0;
    this.wait = RING_SAMPLES;
    return this.#anchor(timestamp);
  }

  /** Makes `timestamp` follow what waits, after a gap across which the two are joined smoothly. */
  #anchor(timestamp: number): number {
    const place = Math.max(this.#link.startLead, this.#ahead + 1);
    this.#timestamp = (timestamp - place) | 0;
    this.#lead = place;
    this.#runLead = NO_LEAD;
    this.#runPackets = 0;
    return place;
  }

  #measure(lead: number): void {
    if (lead > this.#lead) this.#lead = lead;
    else this.#link.note(this.#lead - lead);
    if (lead > this.#runLead) this.#runLead = lead;
    if (++this.#runPackets < LEAD_RUN_PACKETS) return;
    this.#lead = this.#runLead;
    this.#runLead = NO_LEAD;
    this.#runPackets = 0;
  }

  /** Before anything is heard, the delay can change at no cost. */
  #startNoLaterThanNeeded(place: number): void {
    this.wait = Math.min(this.wait, place);
    const spare = Math.min(this.#lead - this.#link.startLead, this.wait);
    this.#move(Math.max(spare, this.#ahead - RING_SAMPLES));
  }

  #scale(): void {
    this.#untilScaling = 0;
    let step = 0;
    if (this.#lead > this.#link.mostLead) {
      step = this.#dsp.shorten(this.#ring, this.#at);
    } else if (this.#lead < this.#link.leastLead && this.#ahead < RING_SAMPLES / 2) {
      step = -this.#dsp.lengthen(this.#state, this.#ring, this.#at);
    }
    if (step === 0) return;
    this.#move(step);
    this.#counters.scaled++;
    // What was spliced in must not be written over.
    if (step < 0) this.#behind = step;
    this.#untilScaling = step > 0 ? AFTER_SHORTEN_SAMPLES : AFTER_LENGTHEN_SAMPLES;
  }

  /** Drops the oldest audio, and one sample more: the gap that it leaves is joined smoothly. */
  #skip(count: number): void {
    const end = this.#at + count + 1;
    this.#ring.fill(MISSING, this.#at, end);
    if (end > RING_SAMPLES) this.#ring.fill(MISSING, 0, end - RING_SAMPLES);
    this.#counters.skippedSamples += count;
    if (this.#hasPlayed) this.#behind = 0;
    this.#move(count);
  }

  /** Moves the read position against the loudspeaker's time. */
  #move(by: number): void {
    this.#at = (this.#at + by + RING_SAMPLES) % RING_SAMPLES;
    this.#timestamp = (this.#timestamp + by) | 0;
    this.#ahead -= by;
    this.#lead -= by;
    this.#runLead -= by;
    if (!this.#hasPlayed) this.wait = Math.max(this.wait - by, 0);
  }

  #account(missing: number, count: number): void {
    if (missing === count) {
      this.#behind += count;
      this.wait = Math.max(this.wait - count, 0);
      if (this.#ahead <= 0 && this.#behind >= STARVED_SAMPLES) this.clear(false);
      return;
    }
    // A gap counts as concealed once audio follows it. Until then it may be the end.
    const gap = this.#state[PLAYOUT_GAP] as number;
    if (this.#hasPlayed)
      this.#counters.concealedSamples += Math.max(this.#behind, 0) + missing - gap;
    this.#behind = this.#behind + count < 0 ? this.#behind + count : gap;
    this.#hasPlayed = true;
    this.wait = 0;
  }
}
