import type { Clock } from "../../hal/ports/clock.js";
import type { Dsp } from "../../hal/ports/dsp.js";
import type { VoiceCounters } from "./counters.js";
import { EarlyPackets } from "./early-packets.js";
import { JitterBuffer } from "./jitter-buffer.js";
import { LinkJitter } from "./link-jitter.js";
import type { Mixer } from "./mixer.js";

/** How long, beyond the link's jitter, a talker's last packets may trail the end of the floor. */
const TAIL_MS = 40;

/** A jitter buffer, and whose it is. One that is not listed is draining, or free. */
class Stream extends JitterBuffer {
  ssrc: number | undefined;
  gain = 0;
  /** 1 for the voice that lies under the other: half the amplitude is 6 dB lower. */
  halvings = 0;
  /** Until when it takes packets, once it is no longer listed. */
  tailUntilMs = -1;
}

/** Decides which talkers are heard. Two are mixed only while both are listed. */
export class Receiver {
  readonly counters: VoiceCounters = {
    received: 0,
    late: 0,
    concealedSamples: 0,
    skippedSamples: 0,
    scaled: 0,
  };

  readonly #clock: Clock;
  readonly #mixer: Mixer;
  readonly #link: LinkJitter;
  readonly #early = new EarlyPackets();
  readonly #one: Stream;
  readonly #other: Stream;
  #main: number | undefined;
  #under: number | undefined;

  constructor(dsp: Dsp, clock: Clock, mixer: Mixer, slackMs: number) {
    this.#link = new LinkJitter(mixer.rateHz, slackMs);
    this.#clock = clock;
    this.#mixer = mixer;
    this.#one = new Stream(dsp, mixer.rateHz, this.#link, this.counters);
    this.#other = new Stream(dsp, mixer.rateHz, this.#link, this.counters);
  }

  get isActive(): boolean {
    return this.#one.isActive || this.#other.isActive;
  }

  /** Returns whether anything changed. */
  listen(main: number | undefined, under: number | undefined): boolean {
    if (main === this.#main && under === this.#under) return false;
    this.#main = main;
    this.#under = under;
    this.#markIfEnding(this.#one);
    this.#markIfEnding(this.#other);
    if (under !== undefined) this.#assignStream(under, 1);
    if (main !== undefined) this.#assignStream(main, 0);
    return true;
  }

  /** `queued` is how many samples have been written and not yet played. */
  receive(packet: Uint8Array, ssrc: number, queued: number): void {
    const stream = this.#one.ssrc === ssrc ? this.#one : this.#other;
    if (stream.ssrc === ssrc && (!stream.isEnding || this.#clock.nowMs() <= stream.tailUntilMs)) {
      stream.put(packet, queued);
    } else {
      this.#early.offer(packet, ssrc, this.#clock.nowMs());
    }
  }

  /** How many samples `write` can give now with nothing made up. Infinity without a talker. */
  ready(): number {
    if (!this.#other.isActive) return this.#one.isActive ? this.#one.ready() : Infinity;
    if (!this.#one.isActive) return this.#other.ready();
    const one = this.#one;
    const other = this.#other;
    if (one.isEnding !== other.isEnding) return (one.isEnding ? other : one).ready();
    return Math.min(one.ready(), other.ready());
  }

  /** Fills `block` with the talkers. Returns false, and leaves it alone, if there are none. */
  write(block: Int16Array, count: number, gain: number): boolean {
    const one = this.#one;
    const other = this.#other;
    if (one.isActive && other.isActive && (one.isEnding || other.isEnding)) this.#keepApart(count);
    const first = one.isActive ? one : other;
    if (!first.isActive) return false;
    this.#mixer.write(first, gain >> first.halvings, block, count);
    if (other.isActive && first === one)
      this.#mixer.add(other, gain >> other.halvings, block, count);
    return true;
  }

  /** Fades out what is playing and drops what waits. Those who are listed stay so. */
  hush(): void {
    this.#cut(this.#one);
    this.#cut(this.#other);
    this.#early.forget();
  }

  /** Forgets the talkers, but not what is known of the link. */
  reset(): void {
    this.listen(undefined, undefined);
    this.hush();
    this.#one.ssrc = undefined;
    this.#other.ssrc = undefined;
  }

  #streamOf(ssrc: number): Stream | undefined {
    return this.#one.ssrc === ssrc
      ? this.#one
      : this.#other.ssrc === ssrc
        ? this.#other
        : undefined;
  }

  #markIfEnding(stream: Stream): void {
    const { ssrc } = stream;
    const isListed = ssrc !== undefined && (ssrc === this.#main || ssrc === this.#under);
    if (!isListed && !stream.isEnding) {
      const leadMs = this.#link.startLead / this.#link.samplesPerMs;
      stream.tailUntilMs = this.#clock.nowMs() + leadMs + TAIL_MS;
    }
    stream.isEnding = !isListed;
  }

  /** Gives a listed talker a stream, unless it has one. */
  #assignStream(ssrc: number, halvings: number): void {
    let stream = this.#streamOf(ssrc);
    if (stream === undefined) {
      stream = this.#streamToGiveUp();
      this.#cut(stream);
      stream.clear(true);
      stream.ssrc = ssrc;
      stream.isEnding = false;
    }
    stream.halvings = halvings;
    // Its gain glides up while it waits to be heard, so it never starts too loud.
    if (!stream.isActive) stream.gain = 0;
    const early = this.#early.take(ssrc, this.#clock.nowMs());
    for (let at = 0; at < early.length; at++) stream.put(early[at] as Uint8Array, 0);
  }

  /** The stream that gives way: one that is not listed, then a silent one, then the lower voice. */
  #streamToGiveUp(): Stream {
    const one = this.#one;
    const other = this.#other;
    if (one.isEnding !== other.isEnding) return one.isEnding ? one : other;
    if (one.isActive !== other.isActive) return one.isActive ? other : one;
    if (one.tailUntilMs !== other.tailUntilMs) {
      return one.tailUntilMs < other.tailUntilMs ? one : other;
    }
    return one.halvings > other.halvings ? one : other;
  }

  /** Cuts a draining stream just in time to be gone when the other is heard. */
  #keepApart(count: number): void {
    const leaving = this.#streamToGiveUp();
    const coming = leaving === this.#one ? this.#other : this.#one;
    const { fadeSamples } = this.#mixer;
    if (coming.wait >= count + fadeSamples) return;
    this.#cut(leaving);
    if (coming.wait < fadeSamples) coming.startIn(fadeSamples);
  }

  #cut(stream: Stream): void {
    if (stream.isActive && stream.wait === 0) this.#mixer.fadeOut(stream);
    stream.clear(false);
    stream.tailUntilMs = -1;
  }
}
