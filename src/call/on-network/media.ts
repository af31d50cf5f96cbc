// The handset's voice and floor control sockets, which serve one call at a time.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Socket } from "../../../hal/ports/link.js";
import { decodeFloor } from "../../wire/floor-codec.js";
import { isVoicePacket } from "../../wire/rtp.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../wire/sip-port.js";
import type { CallEvents } from "../call.js";
import { type CallSetup, NetworkCall } from "./network-call.js";

/** The first keep-alives come quickly, since behind NAT nothing is heard until one gets through. */
const FIRST_KEEP_ALIVE_MS = 80;
export const KEEP_ALIVE_MS = 5000;

export class Media {
  dropped = 0;
  readonly #clock: Clock;
  readonly #events: CallEvents;
  readonly #voice: Socket;
  readonly #floor: Socket;
  readonly #alarm: Alarm;
  #call: NetworkCall | undefined;
  #gapMs = 0;

  constructor({ clock, link }: NetworkPorts, sipPort: number, events: CallEvents) {
    this.#clock = clock;
    this.#events = events;
    this.#voice = link.open(sipPort + VOICE_PORT_OFFSET, (bytes, address, port) =>
      this.#onVoice(bytes, address, port),
    );
    this.#floor = link.open(sipPort + FLOOR_PORT_OFFSET, (bytes, address, port) =>
      this.#onFloor(bytes, address, port),
    );
    this.#alarm = clock.alarm(() => this.#keepAlive());
  }

  get call(): NetworkCall | undefined {
    return this.#call;
  }

  start(setup: CallSetup): void {
    this.stop();
    this.#call = new NetworkCall(setup, this.#voice, this.#floor);
    this.announce();
  }

  stop(): void {
    this.#call?.end();
    this.#call = undefined;
    this.#alarm.set(Infinity);
  }

  /** Shows the server where this handset's packets come from. */
  announce(): void {
    this.#gapMs = FIRST_KEEP_ALIVE_MS;
    this.#keepAlive();
  }

  #keepAlive(): void {
    if (this.#call === undefined) return;
    this.#call.keepAlive();
    this.#alarm.set(this.#clock.nowMs() + this.#gapMs);
    this.#gapMs = Math.min(2 * this.#gapMs, KEEP_ALIVE_MS);
  }

  #onVoice(bytes: Uint8Array, address: string, port: number): void {
    const call = this.#call;
    const packet =
      call?.voiceAt.port === port && call.voiceAt.address === address
        ? call.protection.openVoice(bytes)
        : undefined;
    if (packet !== undefined && isVoicePacket(packet)) this.#events.voice(packet);
    else this.dropped++;
  }

  #onFloor(bytes: Uint8Array, address: string, port: number): void {
    const call = this.#call;
    const packet =
      call?.floorAt?.port === port && call.floorAt.address === address
        ? call.protection.openFloor(bytes)
        : undefined;
    const messages = packet && decodeFloor(packet);
    if (messages === undefined) this.dropped++;
    for (const message of messages ?? []) if (call === this.#call) this.#events.floor(message);
  }
}
