// The handset's voice and floor control sockets, which serve one call at a time. SIP is not proof
// of a call, so a new one is on trial, beside the old, until an authentic packet of it has come.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { decodeFloor } from "../../wire/floor-codec.js";
import { isKeepAlive } from "../../wire/rtcp.js";
import { isVoicePacket } from "../../wire/rtp.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../wire/sip-port.js";
import type { CallEvents } from "../call.js";
import { FLOOR, VOICE } from "./keep-alives.js";
import { type CallSetup, NetworkCall } from "./network-call.js";

export interface MediaEvents {
  /** It has become the present call, in place of `old`. */
  proven(call: NetworkCall, old: NetworkCall | undefined): void;
  /** Its keep-alives have gone unanswered, and it has been stopped. */
  silent(call: NetworkCall): void;
}

export class Media {
  dropped = 0;
  readonly #clock: Clock;
  readonly #callEvents: CallEvents;
  readonly #events: MediaEvents;
  readonly #voice: Socket;
  readonly #floor: Socket;
  readonly #alarm: Alarm;
  #call: NetworkCall | undefined;
  /** The present call and those on trial, the newest first. */
  #calls: readonly NetworkCall[] = [];
  /** The last call fell silent, perhaps on one stream alone, so the next must prove both. */
  #wary = false;

  constructor(
    { clock, link }: NetworkPorts,
    sipPort: number,
    callEvents: CallEvents,
    events: MediaEvents,
  ) {
    this.#clock = clock;
    this.#callEvents = callEvents;
    this.#events = events;
    this.#voice = link.open(sipPort + VOICE_PORT_OFFSET, (bytes, address, port) =>
      this.#onVoice(bytes, address, port),
    );
    this.#floor = link.open(sipPort + FLOOR_PORT_OFFSET, (bytes, address, port) =>
      this.#onControl(FLOOR, bytes, address, port),
    );
    this.#alarm = clock.alarm(() => this.#keepAlive());
  }

  get call(): NetworkCall | undefined {
    return this.#call;
  }

  get calls(): readonly NetworkCall[] {
    return this.#calls;
  }

  start(setup: CallSetup): void {
    const call = new NetworkCall(setup, this.#voice, this.#floor);
    this.#calls = [call, ...this.#calls];
    if (!call.keepAlives.onTrial) this.#prove(call);
    this.#keepAlive();
  }

  stop(call: NetworkCall): void {
    call.end();
    this.#calls = this.#calls.filter((other) => other !== call);
    if (call === this.#call) this.#call = undefined;
    this.#schedule();
  }

  /** Shows the server where this handset's packets come from. */
  announce(): void {
    for (const call of this.#calls) call.keepAlives.hurry();
    this.#keepAlive();
  }

  #prove(call: NetworkCall): void {
    const old = this.#call;
    if (old) this.stop(old);
    call.keepAlives.onTrial = this.#wary = false;
    this.#call = call;
    this.#events.proven(call, old);
  }

  #keepAlive(): void {
    const nowMs = this.#clock.nowMs();
    for (const call of this.#calls) {
      // The news of one call's silence may have ended another.
      if (nowMs < call.keepAlives.dueMs || !this.#calls.includes(call)) continue;
      if (call.keepAlive(nowMs)) continue;
      this.#wary ||= call === this.#call;
      this.stop(call);
      this.#events.silent(call);
    }
    this.#schedule();
  }

  #schedule(): void {
    this.#alarm.set(this.#calls.reduce((at, it) => Math.min(at, it.keepAlives.dueMs), Infinity));
  }

  #onVoice(bytes: Uint8Array, address: string, port: number): void {
    if (isKeepAlive(bytes)) {
      this.#onControl(VOICE, bytes, address, port);
      return;
    }
    const call = this.#call;
    const packet =
      call?.voiceAt.port === port && call.voiceAt.address === address
        ? call.protection.openVoice(bytes)
        : undefined;
    if (packet !== undefined && isVoicePacket(packet)) this.#callEvents.voice(packet);
    else this.dropped++;
  }

  #onControl(stream: number, bytes: Uint8Array, address: string, port: number): void {
    const calls = this.#calls;
    for (let at = 0; at < calls.length; at++) {
      const call = calls[at] as NetworkCall;
      const from: Endpoint | undefined = stream === VOICE ? call.voiceAt : call.floorAt;
      if (from?.port !== port || from.address !== address) continue;
      // A packet that fails to open is spoilt for the next call.
      const packet = call.protection.openFloor(at + 1 < calls.length ? bytes.slice() : bytes);
      const messages = packet && decodeFloor(packet);
      if (messages === undefined) continue;
      const { keepAlives } = call;
      if (messages.length === 0) {
        keepAlives.answered(stream, this.#clock.nowMs());
        this.#schedule();
      }
      if (keepAlives.onTrial && (keepAlives.allAnswered || !this.#wary)) this.#prove(call);
      for (const message of messages) if (call === this.#call) this.#callEvents.floor(message);
      return;
    }
    this.dropped++;
  }
}
