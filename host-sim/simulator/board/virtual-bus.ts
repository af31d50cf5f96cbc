import { PortableRings } from "../../../hal/audio/rings.js";
import { PERIOD_MS } from "../../../hal/audio-buffering.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Script } from "./script.js";
import { VirtualLoudspeaker } from "./virtual-loudspeaker.js";
import { VirtualMicrophone } from "./virtual-microphone.js";
import { WatchedRings } from "./watched-rings.js";

/**
 * Stands for the I2S bus and its native task, which serves both rings each period, whatever the
 * script is doing. A large fleet has too many periods for an alarm each, so those that only play
 * what is queued are served late, together, before anyone looks.
 */
export class VirtualBus {
  /** The script's ends of them. */
  readonly rings: WatchedRings;
  readonly microphone: VirtualMicrophone;
  readonly loudspeaker: VirtualLoudspeaker;

  /** Its owner calls `catchUp` before anyone listens, so the script's calls need not. */
  mayLag = false;

  readonly #rings = new PortableRings();
  readonly #clock: Clock;
  readonly #script: Script | undefined;
  readonly #alarm: Alarm;
  readonly #samplesPerMs: number;
  readonly #period: number;
  #onWake: () => void = () => undefined;
  #isWakeWaiting = false;
  /** At rest it only keeps its phase. */
  #isRunning = false;
  /** The period in hand, in samples of the true clock. With drift they have fractions. */
  #start: number;
  #length: number;

  constructor(clock: Clock, rateHz: SampleRate, script: Script | undefined) {
    this.#clock = clock;
    this.#script = script;
    // A period ends after all else that is due in its millisecond, whenever its alarm was set.
    const last = clock.alarm(() => this.#ring());
    this.#alarm = clock.alarm(() => last.set(clock.nowMs()));
    this.#samplesPerMs = rateHz / 1000;
    this.#period = PERIOD_MS * this.#samplesPerMs;
    this.#start = clock.nowMs() * this.#samplesPerMs;
    this.#length = this.#period;
    this.rings = new WatchedRings(this.#rings, this);
    this.microphone = new VirtualMicrophone(this.#rings, this.#period);
    this.loudspeaker = new VirtualLoudspeaker(this.#rings, this.#period);
  }

  start(onWake: () => void): void {
    this.#onWake = () => {
      this.#isWakeWaiting = false;
      onWake();
    };
  }

  /** Serves every period that has ended. One that ends in this very millisecond is still to end. */
  catchUp(): void {
    if (this.#isRunning) this.#serveUntil(this.#clock.nowMs() - 1);
  }

  /**
   * The samples that the ring still holds, though they have been played. It serves their periods
   * instead, and returns 0, if they cannot wait or `toWrite` more would not fit.
   */
  owed(toWrite: number): number {
    const rings = this.#rings;
    const period = this.#period;
    if (this.mayLag && this.#isRunning && this.#length === period && !rings.isCapturing()) {
      const since = (this.#clock.nowMs() - 1) * this.#samplesPerMs - this.#start;
      const owed = Math.max(Math.floor(since / period), 0) * period;
      if (owed <= rings.queued() && toWrite <= rings.room()) return owed;
    }
    this.catchUp();
    return 0;
  }

  /** A side has been switched on or off. */
  switched(): void {
    if (!this.#isRunning && (this.microphone.isOn || this.loudspeaker.isOn)) {
      this.#isRunning = true;
      const since = this.#clock.nowMs() * this.#samplesPerMs - this.#start;
      this.#start += (Math.ceil(since / this.#length) - 1) * this.#length;
    }
    this.setAlarm();
  }

  /** For the first period at whose end the script could be wanted. */
  setAlarm(): void {
    if (!this.#isRunning) return;
    const periods = this.#rings.isCapturing() ? 1 : Math.floor(this.#rings.queued() / this.#period);
    const end = this.#start + Math.max(periods, 1) * this.#length;
    this.#alarm.set(Math.ceil(end / this.#samplesPerMs));
  }

  /** The sample clock's speed, where 1 is true. */
  setSpeed(speed: number): void {
    this.catchUp();
    this.#length = this.#period / speed;
    this.setAlarm();
  }

  stop(): void {
    this.catchUp();
    const nowSample = this.#clock.nowMs() * this.#samplesPerMs;
    if (this.#isRunning) this.loudspeaker.playUntil(this.#start, this.#length, nowSample);
    this.loudspeaker.flush();
    this.#isRunning = false;
    this.#alarm.set(Infinity);
  }

  #serveUntil(untilMs: number): void {
    const until = untilMs * this.#samplesPerMs;
    while (this.#isRunning && this.#start + this.#length <= until) {
      const start = this.#start;
      this.#start += this.#length;
      this.microphone.endPeriod(start, this.#start);
      this.#isRunning = this.loudspeaker.endPeriod(start, this.#length) || this.microphone.isOn;
    }
    this.loudspeaker.flush();
  }

  #ring(): void {
    if (!this.#isRunning) return;
    this.#serveUntil(this.#clock.nowMs());
    this.setAlarm();
    if (this.#isWakeWaiting || !this.#rings.wantScript()) return;
    this.#isWakeWaiting = true;
    if (this.#script) this.#script.run(this.#onWake);
    else this.#onWake();
  }
}
