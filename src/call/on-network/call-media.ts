import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { encodeFloor } from "../../wire/floor-codec.js";
import type { FloorMessage } from "../../wire/floor-message.js";
import type { Protection } from "../../wire/protection.js";
import { encodeKeepAlive } from "../../wire/rtcp.js";
import type { Codec } from "../../wire/rtp.js";
import type { Sdp } from "../../wire/sdp.js";
import type { Call } from "../call.js";
import { Repair } from "../repair.js";
import { FLOOR, KeepAlives, VOICE } from "./keep-alives.js";

export interface MediaSockets {
  readonly voice: Socket;
  readonly floor: Socket;
}

export interface MediaSetup {
  readonly kind: Call["kind"];
  readonly uri: string;
  readonly ours: Sdp;
  readonly theirs: Sdp;
  readonly protection: Protection;
  readonly roundTripMs: number | undefined;
}

/** The voice and floor control of a call. It keeps only the few values of the SDP that it needs. */
export class CallMedia implements Call {
  readonly kind: Call["kind"];
  readonly uri: string;
  readonly ssrc: number;
  readonly codec: Codec;
  readonly repair: Repair | undefined;
  readonly priority: number;
  readonly roundTripMs: number | undefined;
  readonly repeatsGrant: boolean;
  readonly protection: Protection;
  readonly voiceAt: Endpoint;
  readonly floorAt: Endpoint | undefined;
  readonly keepAlives: KeepAlives;
  #sockets: MediaSockets | undefined;

  constructor(setup: MediaSetup, sockets: MediaSockets) {
    const { ours, theirs } = setup;
    this.kind = setup.kind;
    this.uri = setup.uri;
    this.ssrc = ours.ssrc as number;
    this.codec = ours.codecs.find((codec) => theirs.codecs.includes(codec)) as Codec;
    if (ours.redundancy && theirs.redundancy) {
      this.repair = new Repair(this.ssrc, (report) =>
        this.#sendControl(this.#sockets?.voice, report, this.voiceAt),
      );
    }
    this.priority = Math.min(ours.floor?.priority ?? 0, theirs.floor?.priority ?? 255);
    this.roundTripMs = setup.roundTripMs;
    this.repeatsGrant = theirs.repeatsGrant === true;
    this.protection = setup.protection;
    this.voiceAt = theirs.voice;
    this.floorAt = ours.floor &&
      theirs.floor && { address: theirs.floor.address, port: theirs.floor.port };
    // A forger could leave the promise of echoes out, so an encrypted call is held to it anyway.
    const echoes = theirs.echoes === true || this.encrypted;
    this.keepAlives = new KeepAlives(this.hasFloor ? VOICE | FLOOR : VOICE, echoes);
    this.#sockets = sockets;
  }

  get hasFloor(): boolean {
    return this.floorAt !== undefined;
  }

  get encrypted(): boolean {
    return this.protection.encrypted;
  }

  sendFloor(message: FloorMessage): void {
    this.#sendControl(this.#sockets?.floor, encodeFloor(message), this.floorAt);
  }

  sendVoice(packet: Uint8Array): void {
    this.#sockets?.voice.send(this.protection.sealVoice(packet), this.voiceAt);
  }

  /** Sends the keep-alives that are due. False if they have gone unanswered for `patienceMs`. */
  keepAlive(nowMs: number, patienceMs: number): boolean {
    const streams = this.keepAlives.take(nowMs, patienceMs);
    const packet = encodeKeepAlive(this.ssrc);
    // Floor control goes first: the server tells a newcomer who is talking at the first packet.
    if (streams & FLOOR) this.#sendControl(this.#sockets?.floor, packet, this.floorAt);
    if (streams & VOICE) this.#sendControl(this.#sockets?.voice, packet, this.voiceAt);
    return streams !== 0;
  }

  /** Nothing more leaves, whoever still holds this call. */
  end(): void {
    this.#sockets = undefined;
  }

  #sendControl(socket: Socket | undefined, packet: Uint8Array, to: Endpoint | undefined): void {
    if (to) socket?.send(this.protection.sealFloor(packet), to);
  }
}
