import { RingAudio } from "../../../hal/audio/ring-audio.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Script } from "./script.js";
import { VirtualBus } from "./virtual-bus.js";
import type { VirtualLoudspeaker } from "./virtual-loudspeaker.js";
import type { VirtualMicrophone } from "./virtual-microphone.js";

/** The device's own audio port, on the twin of its rings and a virtual bus. */
export class VirtualAudio extends RingAudio {
  readonly microphone: VirtualMicrophone;
  readonly loudspeaker: VirtualLoudspeaker;
  readonly #bus: VirtualBus;

  /** `clock` is the true clock. */
  constructor(clock: Clock, fullDuplex = false, rateHz: SampleRate = 8000, script?: Script) {
    const bus = new VirtualBus(clock, rateHz, script);
    super(bus.rings, (onWake) => bus.start(onWake), rateHz, fullDuplex);
    this.#bus = bus;
    this.microphone = bus.microphone;
    this.loudspeaker = bus.loudspeaker;
  }

  /** Gives `loudspeaker.onSound` all that has been played. It changes nothing for the firmware. */
  catchUp(): void {
    this.#bus.catchUp();
  }

  /** Lets `loudspeaker.onSound` wait for `catchUp`, which is quicker in a large fleet. */
  allowLag(): void {
    this.#bus.mayLag = true;
  }

  /** How much faster than the true clock the sample clock runs. */
  setDrift(ppm: number): void {
    this.#bus.setSpeed(1 + ppm / 1e6);
  }

  powerOff(): void {
    this.stopCapture();
    this.stopPlayback();
    this.#bus.stop();
  }
}
