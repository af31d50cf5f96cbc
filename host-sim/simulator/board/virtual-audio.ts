import { CAPTURE_DELAY_MS, PLAYBACK_DELAY_MS } from "../../../hal/audio-buffering.js";
import type { Audio, BlockHandler } from "../../../hal/ports/audio.js";
import type { Clock } from "../../../hal/ports/clock.js";
import { VirtualLoudspeaker } from "./virtual-loudspeaker.js";
import { VirtualMicrophone } from "./virtual-microphone.js";

/** The audio port, with the blocks and delays of the real drivers. `clock` is the true clock. */
export class VirtualAudio implements Audio {
  readonly rateHz = 8000;
  readonly fullDuplex: boolean;
  readonly captureDelayMs = CAPTURE_DELAY_MS;
  readonly playbackDelayMs = PLAYBACK_DELAY_MS;
  readonly microphone: VirtualMicrophone;
  readonly loudspeaker: VirtualLoudspeaker;

  constructor(clock: Clock, fullDuplex = false) {
    this.fullDuplex = fullDuplex;
    this.microphone = new VirtualMicrophone(clock);
    this.loudspeaker = new VirtualLoudspeaker(clock);
  }

  startCapture(onBlock: BlockHandler): void {
    if (!this.fullDuplex && this.loudspeaker.isOn) {
      throw new Error("Capture was started during playback on a half-duplex board.");
    }
    this.microphone.start(onBlock);
  }

  stopCapture(): void {
    this.microphone.stop();
  }

  startPlayback(fill: BlockHandler): void {
    if (!this.fullDuplex && this.microphone.isOn) {
      throw new Error("Playback was started during capture on a half-duplex board.");
    }
    this.loudspeaker.start(fill);
  }

  stopPlayback(): void {
    this.loudspeaker.stop();
  }

  /** How much faster than the true clock the sample clock runs. */
  setDrift(ppm: number): void {
    this.microphone.setRate(1 + ppm / 1e6);
    this.loudspeaker.setRate(1 + ppm / 1e6);
  }
}
