import type { Audio, BlockHandler } from "../../hal/ports/audio.js";
import type { Dsp } from "../../hal/ports/dsp.js";
import type { Mixer } from "./mixer.js";
import type { Receiver } from "./receiver.js";
import { SAMPLES_PER_MS, type Tune, TunePlayer } from "./tones.js";
import { DEFAULT_VOLUME, volumeGain } from "./volume.js";

/** Plays the talkers with a tune over them, and is open only while there is something to play. */
export class Loudspeaker {
  gain = volumeGain(DEFAULT_VOLUME);
  isOpen = false;

  readonly #audio: Audio;
  readonly #mixer: Mixer;
  readonly #receiver: Receiver;
  readonly #tunes: TunePlayer;
  readonly #onTuneEnd: (inMs: number) => void;
  readonly #onFill: BlockHandler = this.#fill.bind(this);
  #quietSamples = 0;

  /** `onTuneEnd` is told how soon the last sample of a tune will have been heard. */
  constructor(
    audio: Audio,
    dsp: Dsp,
    mixer: Mixer,
    receiver: Receiver,
    onTuneEnd: (inMs: number) => void,
  ) {
    this.#audio = audio;
    this.#mixer = mixer;
    this.#receiver = receiver;
    this.#tunes = new TunePlayer(dsp, audio.rateHz);
    this.#onTuneEnd = onTuneEnd;
  }

  /** Replaces the tune that is playing. */
  play(tune: Tune | undefined): void {
    if (this.#tunes.isSounding) this.#mixer.fadeOut(this.#tunes);
    this.#tunes.play(tune);
    this.#tunes.gain = this.#tuneGain();
    this.wake();
  }

  /** Opens if there is something to play. */
  wake(): void {
    if (this.isOpen || !(this.#receiver.isActive || this.#tunes.tune !== undefined)) return;
    this.isOpen = true;
    this.#quietSamples = 0;
    this.#audio.startPlayback(this.#onFill);
  }

  /** What has not been heard yet is lost. */
  close(): void {
    this.#tunes.play(undefined);
    this.#mixer.dropTail();
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#audio.stopPlayback();
  }

  #fill(block: Int16Array, count: number): void {
    let isSounding = this.#receiver.write(block, count, this.gain);
    if (!isSounding) block.fill(0, 0, count);
    if (this.#mixer.tailLeft > 0) {
      isSounding = true;
      this.#mixer.addTail(block, count);
    }
    if (this.#tunes.tune !== undefined) {
      isSounding = true;
      const unused = count - this.#mixer.add(this.#tunes, this.#tuneGain(), block, count);
      if (this.#tunes.tune === undefined) {
        this.#onTuneEnd(this.#audio.playbackDelayMs - Math.floor(unused / SAMPLES_PER_MS));
      }
    }
    // Closing drops what the driver holds, so that must all be silence.
    if (isSounding) this.#quietSamples = 0;
    else if (this.#quietSamples >= this.#audio.playbackDelayMs * SAMPLES_PER_MS) this.close();
    else this.#quietSamples += count;
  }

  /** 3/16 of full scale at the default volume, which is about as loud as speech. */
  #tuneGain(): number {
    return (this.gain * 3) >> 4;
  }
}
