import { PLAYBACK_BLOCK_SAMPLES, PLAYBACK_QUEUED_BUFFERS } from "../../../hal/audio-buffering.js";
import type { BlockHandler } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import { SAMPLES_PER_MS, type SoundSink } from "../../files/sound/sound.js";
import { Skew } from "./skew.js";

/** A slow sample clock stretches a block, so there is room to spare. */
const STRETCHED = new Int16Array(2 * PLAYBACK_BLOCK_SAMPLES);

/** A ring of DMA buffers that starts out silent. Each is filled again as soon as it has played. */
export class VirtualLoudspeaker {
  /** Gets each block once it has been played. */
  onSound: SoundSink | undefined;

  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #ring = Array.from(
    { length: PLAYBACK_QUEUED_BUFFERS },
    () => new Int16Array(PLAYBACK_BLOCK_SAMPLES),
  );
  /** Undefined for as long as the sample clock has been true. */
  #skew: Skew | undefined;
  #fill: BlockHandler | undefined;
  /** The buffer that is playing, if one is yet, and when it began. */
  #playing: number | undefined;
  #atSample = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.#advance());
  }

  get isOn(): boolean {
    return this.#fill !== undefined;
  }

  /** The sample clock's speed, where 1 is true. */
  setRate(rate: number): void {
    if (rate !== 1) this.#skew ??= new Skew();
    if (this.#skew) this.#skew.step = rate;
  }

  start(fill: BlockHandler): void {
    const wasOn = this.isOn;
    this.#fill = fill;
    if (wasOn) return;
    this.#skew?.reset();
    this.#playing = undefined;
    this.#atSample = this.#clock.nowMs() * SAMPLES_PER_MS;
    this.#alarm.set(this.#clock.nowMs());
  }

  stop(): void {
    if (!this.isOn) return;
    this.#fill = undefined;
    this.#alarm.set(Infinity);
    this.#emit(this.#clock.nowMs() * SAMPLES_PER_MS - this.#atSample);
  }

  #advance(): void {
    // Whatever was filled before the last start is lost.
    if (this.#playing === undefined) for (const buffer of this.#ring) buffer.fill(0);
    this.#emit(STRETCHED.length);
    const played = this.#playing ?? 0;
    this.#playing = (played + 1) % PLAYBACK_QUEUED_BUFFERS;
    const count = this.#skew?.lengthOf(PLAYBACK_BLOCK_SAMPLES) ?? PLAYBACK_BLOCK_SAMPLES;
    this.#alarm.set(Math.ceil((this.#atSample + count) / SAMPLES_PER_MS));
    this.#fill?.(this.#ring[played] as Int16Array, PLAYBACK_BLOCK_SAMPLES);
  }

  #emit(atMost: number): void {
    if (this.#playing === undefined || atMost <= 0) return;
    const buffer = this.#ring[this.#playing] as Int16Array;
    const length = this.#skew?.convert(buffer, buffer.length, STRETCHED) ?? buffer.length;
    const count = Math.min(length, atMost);
    this.onSound?.(this.#skew ? STRETCHED : buffer, count, this.#atSample);
    this.#atSample += count;
  }
}
