import {
  CAPTURE_BLOCK_FRAMES,
  CAPTURE_DMA_FRAMES,
  RATE_RATIO,
} from "../../../hal/audio-buffering.js";
import { type BlockHandler, MAX_BLOCK_SAMPLES } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import {
  SAMPLES_PER_MS,
  SILENCE,
  type SoundSink,
  type SoundSource,
} from "../../files/sound/sound.js";
import { Skew } from "./skew.js";

/** Hands over each block when the DMA buffer that ends it is full, as the real driver does. */
export class VirtualMicrophone {
  source: SoundSource = SILENCE;
  /** Gets what was picked up and handed over. */
  onSound: SoundSink | undefined;

  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #sound = new Int16Array(MAX_BLOCK_SAMPLES);
  readonly #block = new Int16Array(MAX_BLOCK_SAMPLES);
  /** Undefined for as long as the sample clock has been true. */
  #skew: Skew | undefined;
  #onBlock: BlockHandler | undefined;
  #startSample = 0;
  #framesDelivered = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#alarm = clock.alarm(() => this.#deliver());
  }

  get isOn(): boolean {
    return this.#onBlock !== undefined;
  }

  /** The sample at which it was last started. */
  get startSample(): number {
    return this.#startSample;
  }

  /** The sample clock's speed, where 1 is true. */
  setRate(rate: number): void {
    if (rate !== 1) this.#skew ??= new Skew();
    if (this.#skew) this.#skew.step = 1 / rate;
  }

  start(onBlock: BlockHandler): void {
    const wasOn = this.isOn;
    this.#onBlock = onBlock;
    if (wasOn) return;
    this.#startSample = this.#clock.nowMs() * SAMPLES_PER_MS;
    this.#framesDelivered = 0;
    this.#skew?.reset();
    this.#awaitBlock();
  }

  stop(): void {
    this.#onBlock = undefined;
    this.#alarm.set(Infinity);
  }

  #awaitBlock(): void {
    const buffers = Math.ceil((this.#framesDelivered + CAPTURE_BLOCK_FRAMES) / CAPTURE_DMA_FRAMES);
    this.#alarm.set(Math.ceil(this.#sampleAt(buffers * CAPTURE_DMA_FRAMES) / SAMPLES_PER_MS));
  }

  #deliver(): void {
    const atSample = this.#sampleAt(this.#framesDelivered);
    this.#framesDelivered += CAPTURE_BLOCK_FRAMES;
    const count = this.#sampleAt(this.#framesDelivered) - atSample;
    this.#awaitBlock();
    this.source(this.#sound, count, atSample);
    this.onSound?.(this.#sound, count, atSample);
    if (this.#skew === undefined) this.#onBlock?.(this.#sound, count);
    else this.#onBlock?.(this.#block, this.#skew.convert(this.#sound, count, this.#block));
  }

  #sampleAt(frames: number): number {
    return this.#startSample + Math.floor(frames / RATE_RATIO);
  }
}
