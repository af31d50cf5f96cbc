import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { writeUint32 } from "../../wire/bytes.js";
import { encodeFloor } from "../../wire/floor-codec.js";
import { type FloorMessage, INDICATOR } from "../../wire/floor-message.js";
import type { Protection } from "../../wire/protection.js";
import { encodeKeepAlive, RTCP_SSRC_AT } from "../../wire/rtcp.js";
import type { Codec } from "../../wire/rtp.js";
import { listens, type Sdp } from "../../wire/sdp.js";
import type { Invitation } from "../../wire/sip-invitation.js";
import type { Call, Urgency } from "../call.js";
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
  readonly keepAlives: KeepAlives;
  /**
   * What Keyup's server has said will be in this call's packets: the one voice of a private call,
   * and the SSRC of floor messages. Without keys, only these show up a late packet of another call.
   */
  readonly onlyVoiceSsrc: number | undefined;
  readonly onlyFloorSsrc: number | undefined;
  voiceAt: Endpoint;
  floorAt: Endpoint | undefined;
  /** What another user has made of the call, as the server has announced it. */
  raised: Urgency | undefined;
  /** When the last authentic packet came. */
  heardAtMs = 0;
  isRecorded = false;
  #floorSsrc: number | undefined;
  #isOnHold: boolean;
  #sockets: MediaSockets | undefined;

  constructor(setup: MediaSetup, sockets: MediaSockets) {
    const { ours, theirs } = setup;
    this.kind = setup.kind;
    this.uri = setup.uri;
    this.ssrc = theirs.floor?.assignedSsrc ?? (ours.ssrc as number);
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
    this.#floorSsrc = theirs.floor?.floorSsrc;
    this.#isOnHold = !listens(theirs);
    this.onlyVoiceSsrc = echoes ? theirs.ssrc : undefined;
    this.onlyFloorSsrc = echoes && this.#floorSsrc !== undefined ? ours.ssrc : undefined;
    this.#sockets = sockets;
  }

  get hasFloor(): boolean {
    return this.floorAt !== undefined;
  }

  get encrypted(): boolean {
    return this.protection.encrypted;
  }

  sendFloor(message: FloorMessage): void {
    const packet = encodeFloor(message);
    if (this.#floorSsrc !== undefined) writeUint32(packet, RTCP_SSRC_AT, this.#floorSsrc);
    this.#sendControl(this.#sockets?.floor, packet, this.floorAt);
  }

  sendVoice(packet: Uint8Array): void {
    if (this.#isOnHold) return;
    this.#sockets?.voice.send(this.protection.sealVoice(packet), this.voiceAt);
  }

  /** Keyup's server has other ports for the next call. Another make may send from any. */
  isFrom(stream: number, address: string, port: number): boolean {
    const at = stream === VOICE ? this.voiceAt : this.floorAt;
    return at?.address === address && (at.port === port || !this.keepAlives.echoed);
  }

  /** Takes the server's new SDP, which may move the call or hold it. False if it asks for more. */
  follow(theirs: Sdp): boolean {
    const { voice, floor, codecs, nonce } = theirs;
    if (this.encrypted || nonce || !codecs.includes(this.codec)) return false;
    if (this.hasFloor && !floor) return false;
    this.#isOnHold = !listens(theirs);
    if (voice.address === "0.0.0.0") return true;
    this.voiceAt = voice;
    this.floorAt &&= floor && { address: floor.address, port: floor.port };
    this.#floorSsrc = floor?.floorSsrc;
    return true;
  }

  /** True if it has begun or ended. Only from Keyup's server does the bit mean that. */
  noteRecording({ type, indicator = 0 }: FloorMessage): boolean {
    const isNews = type === "idle" || type === "taken" || type === "granted";
    const hasChanged = this.isRecorded !== ((indicator & INDICATOR.recorded) !== 0);
    if (!this.repeatsGrant || !isNews || !hasChanged) return false;
    this.isRecorded = !this.isRecorded;
    return true;
  }

  announced({ callType = "normal", callingUser = this.raised?.uri }: Invitation): void {
    this.raised = callType === "normal" ? undefined : { callType, uri: callingUser };
  }

  /** Sends the keep-alives that are due. False if they have gone unanswered for `patienceMs`. */
  keepAlive(nowMs: number, patienceMs: number): boolean {
    const streams = this.keepAlives.take(nowMs, patienceMs);
    this.sendKeepAlives(streams);
    return streams !== 0;
  }

  sendKeepAlives(streams: number): void {
    const packet = encodeKeepAlive(this.ssrc);
    // Floor control goes first: the server tells a newcomer who is talking at the first packet.
    if (streams & FLOOR) this.#sendControl(this.#sockets?.floor, packet, this.floorAt);
    if (streams & VOICE) this.#sendControl(this.#sockets?.voice, packet, this.voiceAt);
  }

  /** Nothing more leaves, whoever still holds this call. */
  end(): void {
    this.#sockets = undefined;
  }

  #sendControl(socket: Socket | undefined, packet: Uint8Array, to: Endpoint | undefined): void {
    if (to) socket?.send(this.protection.sealFloor(packet), to);
  }
}
