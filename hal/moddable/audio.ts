import {
  CAPTURE_BLOCK_FRAMES,
  CAPTURE_DELAY_MS,
  DEVICE_RATE_HZ,
  PLAYBACK_BLOCK_SAMPLES,
  PLAYBACK_DELAY_MS,
  PLAYBACK_DMA_FRAMES,
  PLAYBACK_QUEUED_BUFFERS,
  RATE_RATIO,
} from "../audio-buffering.js";
import type { Audio, BlockHandler } from "../ports/audio.js";
import type { Alarm, Clock } from "../ports/clock.js";
import { type Dsp, RESAMPLER_STATE_LENGTH } from "../ports/dsp.js";
import type { AudioDrivers, AudioFormat, AudioInDriver, AudioOutDriver } from "./drivers.js";

/** The microphone's bus is stereo; asked for one channel, the driver keeps the left. */
const FORMAT = Object.freeze<AudioFormat>({
  sampleRate: DEVICE_RATE_HZ,
  bitsPerSample: 16,
  channels: 1,
});
const RESAMPLER_DELAY_MS = 1;
/** Captured audio is read at the clock's next tick. */
const READ_DELAY_MS = 1;
const CAPTURE_BLOCK_BYTES = 2 * CAPTURE_BLOCK_FRAMES;
const DMA_BYTES = 2 * PLAYBACK_DMA_FRAMES;
/** The driver offers five of its six buffers. All but the few that we keep queued stay empty. */
const UNUSED_BYTES = (6 - PLAYBACK_QUEUED_BUFFERS) * DMA_BYTES;

/**
 * The I2S microphone and loudspeaker. Each driver is an I2S master of its own, so a side is open
 * only while it runs, and where the two share clock pins only one may be open.
 */
export class I2sAudio implements Audio {
  readonly rateHz = 8000;
  readonly fullDuplex: boolean;
  readonly captureDelayMs = CAPTURE_DELAY_MS + READ_DELAY_MS + RESAMPLER_DELAY_MS;
  readonly playbackDelayMs = PLAYBACK_DELAY_MS + RESAMPLER_DELAY_MS;
  readonly #drivers: AudioDrivers;
  readonly #dsp: Dsp;
  readonly #readSoon: Alarm;
  readonly #heard = new Int16Array(CAPTURE_BLOCK_FRAMES);
  readonly #captured = new Int16Array(Math.ceil(CAPTURE_BLOCK_FRAMES / RATE_RATIO));
  readonly #downsampler = new Int16Array(RESAMPLER_STATE_LENGTH);
  readonly #filled = new Int16Array(PLAYBACK_BLOCK_SAMPLES);
  readonly #played = new Int16Array(PLAYBACK_DMA_FRAMES);
  readonly #upsampler = new Int16Array(RESAMPLER_STATE_LENGTH);
  #input: AudioInDriver | undefined;
  #output: AudioOutDriver | undefined;
  #onBlock: BlockHandler | undefined;
  #readableBytes = 0;

  constructor(drivers: AudioDrivers, dsp: Dsp, clock: Clock, fullDuplex: boolean) {
    this.fullDuplex = fullDuplex;
    this.#drivers = drivers;
    this.#dsp = dsp;
    this.#readSoon = clock.alarm(() => this.#read());
  }

  startCapture(onBlock: BlockHandler): void {
    this.#refuseBoth(this.#output);
    this.stopCapture();
    this.#onBlock = onBlock;
    this.#downsampler.fill(0);
    this.#input = new this.#drivers.AudioIn({
      ...FORMAT,
      // The driver leaks its 16 KB if it is closed from inside this callback, as a handler may do.
      onReadable: (byteCount) => {
        this.#readableBytes = byteCount;
        this.#readSoon.set(0);
      },
    });
    this.#input.start();
  }

  stopCapture(): void {
    this.#input?.close();
    this.#input = undefined;
    this.#onBlock = undefined;
    this.#readableBytes = 0;
  }

  startPlayback(fill: BlockHandler): void {
    this.#refuseBoth(this.#input);
    this.stopPlayback();
    this.#upsampler.fill(0);
    this.#output = new this.#drivers.AudioOut({
      ...FORMAT,
      onWritable: (byteCount) => this.#write(byteCount, fill),
    });
    this.#output.start();
  }

  stopPlayback(): void {
    this.#output?.close();
    this.#output = undefined;
  }

  #refuseBoth(other: object | undefined): void {
    if (other && !this.fullDuplex) throw new Error("This board is half-duplex.");
  }

  #read(): void {
    const heard = this.#heard;
    const block = this.#captured;
    while (this.#input && this.#readableBytes >= CAPTURE_BLOCK_BYTES) {
      this.#readableBytes -= CAPTURE_BLOCK_BYTES;
      try {
        if (this.#input.read(heard.buffer) === undefined) return;
      } catch {
        // The driver's ring overran since it reported, and holds less than it said.
        return;
      }
      const count = this.#dsp.downsample(this.#downsampler, heard, 0, heard.length, 1, block, 0);
      this.#onBlock?.(block, count);
    }
  }

  #write(writableBytes: number, fill: BlockHandler): void {
    const output = this.#output;
    const block = this.#filled;
    for (let free = writableBytes; output && free - DMA_BYTES >= UNUSED_BYTES; free -= DMA_BYTES) {
      fill(block, block.length);
      if (this.#output !== output) return;
      this.#dsp.upsample(this.#upsampler, block, 0, block.length, 1, this.#played, 0);
      try {
        output.write(this.#played.buffer);
      } catch {
        // This block is lost. The driver plays silence in its place, and asks again.
        return;
      }
    }
  }
}
