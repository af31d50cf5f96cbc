import {
  CAPTURE_BLOCK_MS,
  FILL_BLOCK_MS,
  PERIOD_MS,
  QUEUE_MS,
  RESAMPLER_DELAY_MS,
  SLACK_MS,
} from "../audio-buffering.js";
import type { Audio, BlockHandler, SampleRate } from "../ports/audio.js";

/** The script's ends of the two rings: hal/audio/keyup-rings.c, or its twin. */
export interface Rings {
  /** Comes once, before the bus starts. */
  open(rateHz: SampleRate): void;
  /** Either way, what has not been read is lost. */
  setCapturing(on: boolean): void;
  /** Fills `block`, if that much has been captured. */
  read(block: Int16Array): boolean;
  unread(): number;
  /** Stopping drops what is queued. */
  setPlaying(on: boolean): void;
  /** A block that does not fit is lost. */
  write(block: Int16Array, count: number): void;
  queued(): number;
  underruns(): number;
}

/**
 * Starts what serves the rings' other ends. It calls `onWake`, in a turn of its own, when
 * a block has been captured or the loudspeaker's ring is about to run dry.
 */
export type AudioBus = (onWake: () => void) => void;

/** The audio port on two rings. It never stops the bus: a side that is off is muted. */
export class RingAudio implements Audio {
  readonly rateHz: SampleRate;
  readonly fullDuplex: boolean;
  /** A period waits in DMA while the one before it plays. */
  readonly playbackDelayMs = PERIOD_MS;
  readonly queueMs = QUEUE_MS;
  readonly slackMs = SLACK_MS;
  readonly #rings: Rings;
  readonly #periodSamples: number;
  readonly #captured: Int16Array;
  readonly #filled: Int16Array;
  #onBlock: BlockHandler | undefined;
  #fill: BlockHandler | undefined;

  constructor(rings: Rings, bus: AudioBus, rateHz: SampleRate, fullDuplex: boolean) {
    const perMs = rateHz / 1000;
    this.rateHz = rateHz;
    this.fullDuplex = fullDuplex;
    this.#rings = rings;
    this.#periodSamples = PERIOD_MS * perMs;
    this.#captured = new Int16Array(CAPTURE_BLOCK_MS * perMs);
    this.#filled = new Int16Array(FILL_BLOCK_MS * perMs);
    rings.open(rateHz);
    bus(() => this.#wake());
  }

  startCapture(onBlock: BlockHandler): void {
    this.#onBlock = onBlock;
    this.#rings.setCapturing(true);
  }

  undeliveredSamples(): number {
    return this.#rings.unread() + ((PERIOD_MS + RESAMPLER_DELAY_MS) * this.rateHz) / 1000;
  }

  stopCapture(): void {
    this.#onBlock = undefined;
    this.#rings.setCapturing(false);
  }

  startPlayback(fill: BlockHandler): void {
    this.#fill = fill;
    this.#rings.setPlaying(true);
  }

  queue(block: Int16Array, count: number): void {
    this.#rings.write(block, count);
  }

  queuedSamples(): number {
    return this.#rings.queued();
  }

  stopPlayback(): void {
    this.#fill = undefined;
    this.#rings.setPlaying(false);
  }

  underruns(): number {
    return this.#rings.underruns();
  }

  #wake(): void {
    const rings = this.#rings;
    // The loudspeaker has the deadline. A packet may have filled its ring since the bus asked.
    if (this.#fill && rings.queued() < this.#periodSamples) {
      this.#fill(this.#filled, this.#filled.length);
      if (this.#fill !== undefined) rings.write(this.#filled, this.#filled.length);
    }
    const block = this.#captured;
    while (this.#onBlock && rings.read(block)) this.#onBlock(block, block.length);
  }
}
