import type { PortableRings } from "../../../hal/audio/rings.js";
import type { SoundSink } from "../../files/sound/sound.js";
import { Skew } from "./skew.js";

interface DmaBuffer {
  readonly samples: Int16Array;
  /** False for the silence of a loudspeaker at rest, which nobody is told of. */
  isSound: boolean;
}

/** Two DMA buffers. Each is filled from the playback ring as the other starts to play. */
export class VirtualLoudspeaker {
  /** Gets what has been played, at most 40 ms at a time. */
  onSound: SoundSink | undefined;
  isOn = false;

  readonly #rings: PortableRings;
  readonly #sound: Int16Array;
  readonly #skew = new Skew();
  /** Where `#sound` starts, and how much of it nobody has been given yet. */
  #soundAt = 0;
  #soundCount = 0;
  #playing: DmaBuffer;
  #waiting: DmaBuffer;

  constructor(rings: PortableRings, periodSamples: number) {
    this.#rings = rings;
    this.#sound = new Int16Array(8 * periodSamples);
    this.#playing = { samples: new Int16Array(periodSamples), isSound: false };
    this.#waiting = { samples: new Int16Array(periodSamples), isSound: false };
  }

  /** `start` and `length` are in samples of the true clock. Returns false once it is at rest. */
  endPeriod(start: number, length: number): boolean {
    const played = this.#playing;
    this.playUntil(start, length, start + length);
    this.#playing = this.#waiting;
    this.#waiting = played;
    played.isSound = this.#rings.play(played.samples) || this.isOn;
    return played.isSound || this.#playing.isSound;
  }

  /** Keeps what the period in hand has played by `until`, for `flush`. */
  playUntil(start: number, length: number, until: number): void {
    const { samples, isSound } = this.#playing;
    const from = Math.ceil(start);
    const count = Math.ceil(Math.min(until, start + length)) - from;
    if (!isSound || this.#soundCount + count > this.#sound.length) this.flush();
    if (!isSound || count <= 0) {
      this.#skew.reset();
      return;
    }
    if (this.#soundCount === 0) this.#soundAt = from;
    const step = samples.length / length;
    // A sample is known only up to the period's last, so a drifting one is played a sample late.
    const first = step === 1 ? 0 : (from - start) * step - 1;
    this.#skew.convert(samples, samples.length, first, step, this.#sound, this.#soundCount, count);
    this.#soundCount += count;
  }

  flush(): void {
    const count = this.#soundCount;
    this.#soundCount = 0;
    if (count > 0) this.onSound?.(this.#sound, count, this.#soundAt);
  }
}
