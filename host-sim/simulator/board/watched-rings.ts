import type { Rings } from "../../../hal/audio/ring-audio.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { VirtualLoudspeaker } from "./virtual-loudspeaker.js";
import type { VirtualMicrophone } from "./virtual-microphone.js";

/** What the rings ask of the bus that serves them. */
export interface Bus {
  readonly microphone: VirtualMicrophone;
  readonly loudspeaker: VirtualLoudspeaker;
  catchUp(): void;
  owed(toWrite: number): number;
  switched(): void;
  setAlarm(): void;
}

/** The script's ends of the rings. The bus catches up before each use, and learns of each change. */
export class WatchedRings implements Rings {
  readonly #rings: Rings;
  readonly #bus: Bus;

  constructor(rings: Rings, bus: Bus) {
    this.#rings = rings;
    this.#bus = bus;
  }

  open(rateHz: SampleRate): void {
    this.#rings.open(rateHz);
  }

  setCapturing(on: boolean): void {
    this.#upToDate().setCapturing(on);
    this.#bus.microphone.setOn(on);
    this.#bus.switched();
  }

  read(block: Int16Array): boolean {
    return this.#upToDate().read(block);
  }

  unread(): number {
    return this.#upToDate().unread();
  }

  setPlaying(on: boolean): void {
    this.#upToDate().setPlaying(on);
    this.#bus.loudspeaker.isOn = on;
    this.#bus.switched();
  }

  write(block: Int16Array, count: number): void {
    this.#bus.owed(count);
    this.#rings.write(block, count);
    this.#bus.setAlarm();
  }

  queued(): number {
    const owed = this.#bus.owed(0);
    return this.#rings.queued() - owed;
  }

  underruns(): number {
    return this.#upToDate().underruns();
  }

  #upToDate(): Rings {
    this.#bus.catchUp();
    return this.#rings;
  }
}
