import type { Audio, BlockHandler } from "../../hal/ports/audio.js";
import type { Board } from "../../hal/ports/board.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { FRAME_MS } from "../wire/rtp.js";
import type { Mixer } from "./mixer.js";
import type { Receiver } from "./receiver.js";
import { type Tune, TunePlayer } from "./tones.js";
import { DEFAULT_VOLUME, volumeGain } from "./volume.js";

/** The queue is topped up this long before it is down to the slack. */
const TOP_UP_MARGIN_MS = 5;

/**
 * Plays the talkers with a tune over them, and is open only while there is something to play.
 *
 * What has arrived goes into the port's queue at once, where a stall of the script cannot hold it
 * up. What has not is waited for, and made up only when the queue is about to run dry.
 */
export class Loudspeaker {
  gain = volumeGain(DEFAULT_VOLUME);
  isOpen = false;
  beforeOpening: (() => void) | undefined;

  readonly #audio: Audio;
  readonly #clock: Clock;
  readonly #mixer: Mixer;
  readonly #receiver: Receiver;
  readonly #tunes: TunePlayer;
  readonly #onTuneEnd: (inMs: number) => void;
  readonly #onFill: BlockHandler = this.#fill.bind(this);
  readonly #topUp: Alarm;
  readonly #samplesPerMs: number;
  readonly #queueSamples: number;
  /** A tune alone is queued less far ahead, or a talker who began would have to wait behind it. */
  readonly #tuneSamples: number;
  readonly #blockSamples: number;
  readonly #block: Int16Array;

  /** `onTuneEnd` is told how soon the last sample of a tune will have been heard. */
  constructor(
    { audio, dsp, clock }: Pick<Board, "audio" | "dsp" | "clock">,
    mixer: Mixer,
    receiver: Receiver,
    onTuneEnd: (inMs: number) => void,
  ) {
    this.#audio = audio;
    this.#clock = clock;
    this.#mixer = mixer;
    this.#receiver = receiver;
    this.#tunes = new TunePlayer(dsp, audio.rateHz);
    this.#onTuneEnd = onTuneEnd;
    this.#topUp = clock.alarm(() => this.feed());
    this.#samplesPerMs = audio.rateHz / 1000;
    this.#queueSamples = audio.queueMs * this.#samplesPerMs;
    this.#tuneSamples = Math.min(audio.slackMs + FRAME_MS, audio.queueMs) * this.#samplesPerMs;
    this.#blockSamples = FRAME_MS * this.#samplesPerMs;
    this.#block = new Int16Array(this.#blockSamples);
  }

  /** Replaces the tune that is playing. It starts after this turn, in which another may replace it. */
  play(tune: Tune | undefined): void {
    if (this.#tunes.isSounding) this.#mixer.fadeOut(this.#tunes);
    this.#tunes.play(tune);
    this.#tunes.gain = this.#tuneGain();
    this.feedSoon();
  }

  /** In a turn of its own. */
  feedSoon(): void {
    if (this.isOpen || this.#open()) this.#topUp.set(this.#clock.nowMs());
  }

  /** Queues all that is ready and fits. A caller that has just asked the port can give `queued`. */
  feed(queued: number = this.#audio.queuedSamples()): void {
    if (!this.isOpen && !this.#open()) return;
    const ready = this.#receiver.ready();
    if (ready <= 0) return;
    // Nearly every packet brings no more than one block, for which there is room.
    if (ready <= this.#blockSamples && queued + ready <= this.#queueSamples) {
      if (this.#tunes.tune) {
        this.#render(this.#block, ready, queued);
      } else {
        this.#receiver.write(this.#block, ready, this.gain);
        // That may itself have cut a talker off.
        if (this.#mixer.tailLeft) this.#mixer.addTail(this.#block, ready);
      }
      this.#audio.queue(this.#block, ready);
    } else {
      this.#queue(ready, queued);
    }
  }

  #queue(available: number, queued: number): void {
    const block = this.#block;
    const most = available === Infinity ? this.#tuneSamples : this.#queueSamples;
    let total = queued;
    let ready = available;
    while (ready > 0 && total < most) {
      const count = Math.min(ready, most - total, block.length);
      // A block of silence follows a sound, so that running dry there is not taken for a gap.
      ready = this.#render(block, count, total) ? ready - count : 0;
      this.#audio.queue(block, count);
      total += count;
    }
    if (ready > 0) this.#topUpAfter(total);
  }

  /** What is queued is lost. A tune goes on after it. */
  dropQueue(): void {
    this.#stop();
    this.feed();
  }

  /** What is queued is lost, and the tune ends. */
  close(): void {
    this.#tunes.play(undefined);
    this.#stop();
  }

  #stop(): void {
    this.#mixer.dropTail();
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#audio.stopPlayback();
  }

  #open(): boolean {
    if (!this.#receiver.isActive && this.#tunes.tune === undefined) return false;
    this.beforeOpening?.();
    this.isOpen = true;
    this.#audio.startPlayback(this.#onFill);
    return true;
  }

  #topUpAfter(queued: number): void {
    if (this.#queueSamples === 0) return;
    const spareMs = Math.floor(queued / this.#samplesPerMs) - this.#audio.slackMs;
    this.#topUp.set(this.#clock.nowMs() + spareMs - TOP_UP_MARGIN_MS);
  }

  #fill(block: Int16Array, count: number): void {
    if (!this.#render(block, count, 0)) this.close();
    // Beyond a lost packet, others may be waiting.
    else if (this.#receiver.ready() > 0) this.#topUpAfter(0);
  }

  /** Returns false if there was nothing to play, and the block is silence. */
  #render(block: Int16Array, count: number, queued: number): boolean {
    let isSounding = this.#receiver.write(block, count, this.gain);
    if (!isSounding) block.fill(0, 0, count);
    if (this.#mixer.tailLeft > 0) {
      isSounding = true;
      this.#mixer.addTail(block, count);
    }
    if (this.#tunes.tune === undefined) return isSounding;
    const used = this.#mixer.add(this.#tunes, this.#tuneGain(), block, count);
    if (this.#tunes.tune === undefined) {
      this.#onTuneEnd(
        Math.ceil((queued + used) / this.#samplesPerMs) + this.#audio.playbackDelayMs,
      );
    }
    return true;
  }

  /** 3/16 of full scale at the default volume, which is about as loud as speech. */
  #tuneGain(): number {
    return (this.gain * 3) >> 4;
  }
}
