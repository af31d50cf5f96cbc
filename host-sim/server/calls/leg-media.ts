// One party's voice and floor control, between its sockets and its conference.
import type { Clock } from "../../../hal/ports/clock.js";
import type { Socket } from "../../../hal/ports/link.js";
import { writeUint32 } from "../../../src/wire/bytes.js";
import { decodeFloor, encodeFloor } from "../../../src/wire/floor-codec.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import type { Protection } from "../../../src/wire/protection.js";
import { isKeepAlive } from "../../../src/wire/rtcp.js";
import { isVoicePacket } from "../../../src/wire/rtp.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import type { User } from "../../formats/fleet.js";
import type { Conference, Party } from "../conference.js";
import { MediaPath } from "./media-path.js";

const RTP_SSRC_AT = 8;
const FAILURES_OF_A_WRONG_KEY = 3;

/** One of the server's pairs of media ports. */
export interface Lane {
  readonly voicePort: number;
  readonly floorPort: number;
  readonly voice: Socket;
  readonly floor: Socket;
}

export interface MediaSetup {
  readonly user: User;
  readonly conference: Conference;
  readonly lane: Lane;
  /** The client's SDP, and the address that its SIP comes from. */
  readonly sdp: Sdp;
  readonly origin: string;
  /** The client's own, or one that was assigned because it declared none. */
  readonly ssrc: number;
  readonly hasFloor: boolean;
  readonly protection: Protection;
  readonly events: {
    /** At the ACK or at the first packet, whichever comes first. */
    joined(): void;
    wrongKey(): void;
  };
}

export class LegMedia implements Party {
  readonly user: User;
  readonly priority: number;
  readonly queueing: boolean;
  readonly lane: Lane;
  readonly sdp: Sdp;
  readonly ssrc: number;
  heardAtMs: number;
  readonly #clock: Clock;
  readonly #conference: Conference;
  readonly #protection: Protection;
  readonly #events: MediaSetup["events"];
  readonly #voice: MediaPath;
  readonly #floor: MediaPath | undefined;
  #state: "waiting" | "joined" | "left" = "waiting";
  /** Whether any packet has been authentic. */
  #proven = false;
  #failures = 0;

  constructor(clock: Clock, setup: MediaSetup) {
    const { user, sdp, origin } = setup;
    this.user = user;
    this.priority = priorityFor(user, sdp);
    this.queueing = sdp.floor?.queueing ?? false;
    this.lane = setup.lane;
    this.sdp = sdp;
    this.ssrc = setup.ssrc;
    this.heardAtMs = clock.nowMs();
    this.#clock = clock;
    this.#conference = setup.conference;
    this.#protection = setup.protection;
    this.#events = setup.events;
    this.#voice = new MediaPath(sdp.voice, origin);
    this.#floor = setup.hasFloor && sdp.floor ? new MediaPath(sdp.floor, origin) : undefined;
  }

  get joined(): boolean {
    return this.#state === "joined";
  }

  /** Nothing is sent to a client until it has shown that it has the call. */
  join(): void {
    if (this.#state !== "waiting") return;
    this.#state = "joined";
    this.#events.joined();
    this.#conference.join(this);
    // An ACK takes no key to send, so in an encrypted call the request waits for a packet.
    if (!this.#protection.encrypted) this.#requestIfImplied();
  }

  leave(): void {
    const { joined } = this;
    this.#state = "left";
    if (joined) this.#conference.leave(this);
  }

  rebound(origin: string): void {
    this.#voice.rebound(origin);
    this.#floor?.rebound(origin);
  }

  sendFloor(message: FloorMessage): void {
    if (this.#floor === undefined) return;
    this.lane.floor.send(this.#protection.sealFloor(encodeFloor(message)), this.#floor.to);
  }

  sendVoice(packet: Uint8Array): void {
    this.lane.voice.send(this.#protection.sealVoice(packet), this.#voice.to);
  }

  /** Whether the datagram was this party's, and well formed. */
  receiveVoice(bytes: Uint8Array, address: string, port: number): boolean {
    if (!this.#mayBeFrom(this.#voice, address, port)) return false;
    const keepsAlive = isKeepAlive(bytes);
    const packet = keepsAlive
      ? this.#protection.openFloor(bytes)
      : this.#protection.openVoice(bytes);
    if (packet === undefined || !(keepsAlive || isVoicePacket(packet))) return false;
    this.#heard(this.#voice, address, port);
    if (keepsAlive) return true;
    if (this.sdp.ssrc === undefined) writeUint32(packet, RTP_SSRC_AT, this.ssrc);
    this.#conference.voice(this, packet);
    return true;
  }

  receiveFloor(bytes: Uint8Array, address: string, port: number): boolean {
    if (!this.#floor || !this.#mayBeFrom(this.#floor, address, port)) return false;
    const packet = this.#protection.openFloor(bytes);
    const messages = packet && decodeFloor(packet);
    if (messages === undefined) return this.#unopened();
    this.#heard(this.#floor, address, port);
    for (const message of messages) {
      // A datagram was matched by its first SSRC alone, so the others could be anyone's.
      message.ssrc = this.ssrc;
      if (this.joined) this.#conference.floor(this, message);
    }
    return true;
  }

  #mayBeFrom(path: MediaPath, address: string, port: number): boolean {
    return this.#protection.encrypted || path.trusts(address, port, this.#clock.nowMs());
  }

  #heard(path: MediaPath, address: string, port: number): void {
    this.heardAtMs = this.#clock.nowMs();
    path.heard(address, port, this.heardAtMs);
    if (this.#proven) return;
    this.#proven = true;
    this.join();
    if (this.#protection.encrypted) this.#requestIfImplied();
  }

  #requestIfImplied(): void {
    if (!this.joined || !this.#floor || !this.sdp.floor?.implicitRequest) return;
    this.#conference.floor(this, { type: "request", ssrc: this.ssrc, priority: this.priority });
  }

  #unopened(): false {
    const suspect = this.#protection.encrypted && !this.#proven;
    if (suspect && ++this.#failures === FAILURES_OF_A_WRONG_KEY) this.#events.wrongKey();
    return false;
  }
}

/** A client may ask for less than the fleet gives it, never more. */
export function priorityFor(user: User, sdp: Sdp | undefined): number {
  return Math.min(user.priority, sdp?.floor?.priority ?? user.priority);
}
