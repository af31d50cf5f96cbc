import { PLAYBACK_BLOCK_SAMPLES, PLAYBACK_QUEUED_BUFFERS } from "../../hal/audio-buffering.js";
import type { BlockHandler } from "../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { Skew } from "./skew.js";
import { SAMPLES_PER_MS, type SoundSink } from "./sound.js";

/** A slow sample clock stretches a block, so there is room to spare. */
const BUFFER_SAMPLES = 2 * PLAYBACK_BLOCK_SAMPLES;

interface DmaBuffer {
  readonly samples: Int16Array;
  count: number;
}

/** A ring of DMA buffers that starts out silent. Each is filled again as soon as it has played. */
export class VirtualLoudspeaker {
  /** Gets each block once it has been played. */
  onSound: SoundSink | undefined;
  /** The sample clock's speed, where 1 is true. */
  rate = 1;

  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #skew = new Skew();
  readonly #block = new Int16Array(PLAYBACK_BLOCK_SAMPLES);
  readonly #ring: readonly DmaBuffer[] = Array.from({ length: PLAYBACK_QUEUED_BUFFERS }, () => ({
    samples: new Int16Array(BUFFER_SAMPLES),
    count: 0,
  }));
  #fill: BlockHandler | undefined;
  #starts = 0;
  /** The buffer that is playing, and when it began. */
  #playing = 0;
  #atSample = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.#advance());
  }

  get isOn(): boolean {
    return this.#fill !== undefined;
  }

  start(fill: BlockHandler): void {
    const wasOn = this.isOn;
    this.#fill = fill;
    if (wasOn) return;
    this.#starts++;
    this.#skew.reset();
    for (const buffer of this.#ring) {
      buffer.samples.fill(0);
      buffer.count = PLAYBACK_BLOCK_SAMPLES;
    }
    // An empty first buffer ends at once, which asks for the first block.
    this.#buffer().count = 0;
    this.#atSample = this.#clock.nowMs() * SAMPLES_PER_MS;
    this.#alarm.set(this.#clock.nowMs());
  }

  stop(): void {
    if (!this.isOn) return;
    this.#fill = undefined;
    this.#alarm.set(Number.POSITIVE_INFINITY);
    const elapsed = this.#clock.nowMs() * SAMPLES_PER_MS - this.#atSample;
    this.#emit(Math.min(elapsed, this.#buffer().count));
  }

  #advance(): void {
    const played = this.#buffer();
    this.#emit(played.count);
    this.#playing = (this.#playing + 1) % this.#ring.length;
    this.#alarm.set(Math.ceil((this.#atSample + this.#buffer().count) / SAMPLES_PER_MS));
    const starts = this.#starts;
    this.#fill?.(this.#block, PLAYBACK_BLOCK_SAMPLES);
    // If the handler stopped and started playback, its block was lost with the rest.
    if (starts !== this.#starts) return;
    played.count = this.#skew.convert(this.#block, this.#block.length, played.samples, this.rate);
  }

  #emit(count: number): void {
    if (count <= 0) return;
    this.onSound?.(this.#buffer().samples, count, this.#atSample);
    this.#atSample += count;
  }

  #buffer(): DmaBuffer {
    return this.#ring[this.#playing] as DmaBuffer;
  }
}
