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
  /** Gets each period once it has been played. */
  onSound: SoundSink | undefined;
  isOn = false;

  readonly #rings: PortableRings;
  readonly #sound: Int16Array;
  readonly #skew = new Skew();
  #playing: DmaBuffer;
  #waiting: DmaBuffer;

  constructor(rings: PortableRings, periodSamples: number) {
    this.#rings = rings;
    // A slow sample clock makes a period longer.
    this.#sound = new Int16Array(2 * periodSamples);
    this.#playing = { samples: new Int16Array(periodSamples), isSound: false };
    this.#waiting = { samples: new Int16Array(periodSamples), isSound: false };
  }

  /** `start` and `end` are in samples of the true clock. Returns false once it is at rest. */
  endPeriod(start: number, end: number): boolean {
    const played = this.#playing;
    this.cutOff(start, end - start, end);
    this.#playing = this.#waiting;
    this.#waiting = played;
    played.isSound = this.#rings.play(played.samples) || this.isOn;
    return played.isSound || this.#playing.isSound;
  }

  /** Gives out what the period in hand has played by `until`. */
  cutOff(start: number, length: number, until: number): void {
    const { samples, isSound } = this.#playing;
    const from = Math.ceil(start);
    const count = Math.ceil(Math.min(until, start + length)) - from;
    if (!isSound || count <= 0) {
      this.#skew.reset();
      return;
    }
    const step = samples.length / length;
    // A sample is known only up to the period's last, so a drifting one is played a sample late.
    const first = step === 1 ? 0 : (from - start) * step - 1;
    this.#skew.convert(samples, samples.length, first, step, this.#sound, count);
    this.onSound?.(this.#sound, count, from);
  }
}
