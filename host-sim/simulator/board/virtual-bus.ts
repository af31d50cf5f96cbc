import { PortableRings } from "../../../hal/audio/rings.js";
import { PERIOD_MS } from "../../../hal/audio-buffering.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Script } from "./script.js";
import { VirtualLoudspeaker } from "./virtual-loudspeaker.js";
import { VirtualMicrophone } from "./virtual-microphone.js";

class WatchedRings extends PortableRings {
  readonly #bus: VirtualBus;

  constructor(bus: VirtualBus) {
    super();
    this.#bus = bus;
  }

  override setCapturing(on: boolean): void {
    super.setCapturing(on);
    this.#bus.microphone.setOn(on);
    if (on) this.#bus.rouse();
  }

  override setPlaying(on: boolean): void {
    super.setPlaying(on);
    this.#bus.loudspeaker.isOn = on;
    if (on) this.#bus.rouse();
  }
}

/**
 * Stands for the I2S bus and its native task: each period it serves both rings, whatever the script
 * is doing. While both sides rest it sets no alarm, and only keeps its phase.
 */
export class VirtualBus {
  readonly rings: PortableRings = new WatchedRings(this);
  readonly microphone: VirtualMicrophone;
  readonly loudspeaker: VirtualLoudspeaker;

  readonly #clock: Clock;
  readonly #script: Script | undefined;
  readonly #alarm: Alarm;
  readonly #samplesPerMs: number;
  readonly #period: number;
  #onWake: () => void = () => undefined;
  #isWakeWaiting = false;
  #isRunning = false;
  /** The period in hand, in samples of the true clock. With drift they have fractions. */
  #start: number;
  #length: number;

  constructor(clock: Clock, rateHz: SampleRate, script: Script | undefined) {
    this.#clock = clock;
    this.#script = script;
    this.#alarm = clock.alarm(() => this.#tick());
    this.#samplesPerMs = rateHz / 1000;
    this.#period = PERIOD_MS * this.#samplesPerMs;
    this.#start = clock.nowMs() * this.#samplesPerMs;
    this.#length = this.#period;
    this.microphone = new VirtualMicrophone(this.rings, this.#period);
    this.loudspeaker = new VirtualLoudspeaker(this.rings, this.#period);
  }

  start(onWake: () => void): void {
    this.#onWake = () => {
      this.#isWakeWaiting = false;
      onWake();
    };
  }

  /** A side is being switched on. A period that ends at this very moment is still to end. */
  rouse(): void {
    if (this.#isRunning) return;
    this.#isRunning = true;
    const since = this.#clock.nowMs() * this.#samplesPerMs - this.#start;
    this.#start += (Math.ceil(since / this.#length) - 1) * this.#length;
    this.#awaitEnd();
  }

  /** The sample clock's speed, where 1 is true. */
  setSpeed(speed: number): void {
    this.#length = this.#period / speed;
  }

  stop(): void {
    const nowSample = this.#clock.nowMs() * this.#samplesPerMs;
    if (this.#isRunning) this.loudspeaker.cutOff(this.#start, this.#length, nowSample);
    this.#isRunning = false;
    this.#alarm.set(Infinity);
  }

  #awaitEnd(): void {
    this.#alarm.set(Math.ceil((this.#start + this.#length) / this.#samplesPerMs));
  }

  #tick(): void {
    const [start, end] = [this.#start, this.#start + this.#length];
    this.#start = end;
    this.microphone.endPeriod(start, end);
    this.#isRunning = this.loudspeaker.endPeriod(start, end) || this.microphone.isOn;
    if (this.#isRunning) this.#awaitEnd();
    if (this.#isWakeWaiting || !this.rings.wantScript()) return;
    this.#isWakeWaiting = true;
    if (this.#script) this.#script.run(this.#onWake);
    else this.#onWake();
  }
}
