import type { Screen } from "../../../hal/ports/display.js";
import type { Light } from "../../../hal/ports/indicator.js";
import type { PowerState } from "../../../hal/ports/power.js";
import { decodeFloor } from "../../../src/wire/floor-codec.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import { isRtcp } from "../../../src/wire/rtcp.js";
import { CipherTap } from "../world/cipher-tap.js";
import type { Packet } from "../world/packet.js";
import type { WorldObserver } from "../world/world-observer.js";

export type SentFloorMessage = Pick<Packet, "atMs" | "from" | "to"> & FloorMessage;
export type AtUser<T> = { readonly atMs: number; readonly user: string } & T;

/** Each user's sound from time 0, with silence wherever nothing was written. */
export class Sounds {
  readonly #byUser = new Map<string, Int16Array>();

  write(user: string, block: Int16Array, count: number, atSample: number): void {
    this.#atLeast(user, atSample + count).set(block.subarray(0, count), atSample);
  }

  of(user: string, length: number): Int16Array {
    return this.#atLeast(user, length).subarray(0, length);
  }

  #atLeast(user: string, length: number): Int16Array {
    const sound = this.#byUser.get(user) ?? new Int16Array(0);
    if (sound.length >= length) return sound;
    const longer = new Int16Array(Math.max(length, 2 * sound.length));
    longer.set(sound);
    this.#byUser.set(user, longer);
    return longer;
  }
}

/** Keeps in memory all that a test may want to ask about a run. */
export class Observation implements WorldObserver {
  readonly tap: CipherTap;
  readonly packets: Packet[] = [];
  readonly floor: SentFloorMessage[] = [];
  readonly screens: AtUser<Screen>[] = [];
  readonly lights: AtUser<Light>[] = [];
  readonly powerChanges: AtUser<{ readonly state: PowerState }>[] = [];
  readonly loudspeakers = new Sounds();
  readonly microphones = new Sounds();

  constructor(tap = new CipherTap()) {
    this.tap = tap;
  }

  sent(packet: Packet): void {
    const { atMs, from, to, bytes } = packet;
    this.packets.push(packet);
    const messages = isRtcp(bytes) ? decodeFloor(this.tap.unsealed(bytes) ?? bytes) : undefined;
    for (const message of messages ?? []) this.floor.push({ atMs, from, to, ...message });
  }

  screen(user: string, screen: Screen, atMs: number): void {
    this.screens.push({ atMs, user, ...screen });
  }

  light(user: string, light: Light, atMs: number): void {
    this.lights.push({ atMs, user, ...light });
  }

  power(user: string, state: PowerState, atMs: number): void {
    this.powerChanges.push({ atMs, user, state });
  }

  loudspeaker(user: string, block: Int16Array, count: number, atSample: number): void {
    this.loudspeakers.write(user, block, count, atSample);
  }

  microphone(user: string, block: Int16Array, count: number, atSample: number): void {
    this.microphones.write(user, block, count, atSample);
  }
}
