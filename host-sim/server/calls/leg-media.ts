// One party's voice and floor control, between its sockets and its conference.

import type { Clock } from "../../../hal/ports/clock.js";
import type { Socket } from "../../../hal/ports/link.js";
import { Repair } from "../../../src/call/repair.js";
import { writeUint32 } from "../../../src/wire/bytes.js";
import { decodeFloor, encodeFloor } from "../../../src/wire/floor-codec.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import type { Protection } from "../../../src/wire/protection.js";
import { encodeKeepAlive, isKeepAlive, RTCP_SSRC_AT, reportsLoss } from "../../../src/wire/rtcp.js";
import { type Codec, RTP_SSRC_AT } from "../../../src/wire/rtp.js";
import { listens, type Sdp } from "../../../src/wire/sdp.js";
import type { User } from "../../fleet/fleet.js";
import type { Conference, Party } from "../conference.js";
import type { Backlog } from "./first-words.js";
import { FloorDialect } from "./floor-dialect.js";
import { LegVoice } from "./leg-voice.js";
import { MediaPath } from "./media-path.js";
import { priorityLimitOf } from "./terms.js";

const FAILURES_OF_A_WRONG_KEY = 3;
/** How many keep-alives are echoed twice after the media has moved, unless the SIP follows sooner. */
const DOUBLE_ECHOES = 3;

/** One of the server's pairs of media ports. */
export interface SocketPair {
  readonly voicePort: number;
  readonly floorPort: number;
  readonly voice: Socket;
  readonly floor: Socket;
}

export interface MediaSetup {
  readonly user: User;
  readonly conference: Conference;
  readonly sockets: SocketPair;
  /** The client's SDP, and the address that its SIP comes from. */
  readonly sdp: Sdp;
  readonly origin: string;
  /** The client's own, or one that was assigned because it declared none. */
  readonly ssrc: number;
  readonly floorSsrc: number | undefined;
  /** What the client is sent, whichever codec the talker uses. */
  readonly codec: Codec;
  /** Whether both ends have agreed to repair loss. */
  readonly repairs: boolean;
  readonly hasFloor: boolean;
  readonly priority: number;
  readonly protection: Protection;
  isRecorded(): boolean;
  readonly events: {
    joined(): void;
    wrongKey(): void;
    /** The client has asked for the floor, or voice has gone either way. */
    activity?(): void;
  };
}

export class LegMedia implements Party {
  readonly user: User;
  readonly priority: number;
  readonly priorityLimit: number | undefined;
  readonly queueing: boolean;
  readonly sockets: SocketPair;
  readonly ssrc: number;
  /** In the header of the client's floor messages, if the server's offer asked for one. */
  readonly floorSsrc: number | undefined;
  readonly codec: Codec;
  sdp: Sdp;
  heardAtMs: number;
  backlog: Backlog | undefined;
  readonly #clock: Clock;
  readonly #conference: Conference;
  readonly #protection: Protection;
  #listens: boolean;
  readonly #repair: Repair | undefined;
  readonly #packets: LegVoice;
  readonly #events: MediaSetup["events"];
  readonly #voice: MediaPath;
  readonly #floor: MediaPath | undefined;
  readonly #dialect: FloorDialect;
  #state: "waiting" | "joined" | "left" = "waiting";
  #failures = 0;
  #doubleEchoes = 0;

  constructor(clock: Clock, setup: MediaSetup) {
    const { user, sdp, origin } = setup;
    this.user = user;
    this.priority = setup.priority;
    this.priorityLimit = priorityLimitOf(sdp);
    this.queueing = sdp.floor?.queueing ?? false;
    this.sockets = setup.sockets;
    this.sdp = sdp;
    this.ssrc = setup.ssrc;
    this.floorSsrc = setup.floorSsrc;
    this.codec = setup.codec;
    this.heardAtMs = clock.nowMs();
    this.#clock = clock;
    this.#conference = setup.conference;
    this.#protection = setup.protection;
    this.#listens = listens(sdp);
    if (setup.repairs) {
      this.#repair = new Repair(setup.conference.ssrc, (report) =>
        this.sockets.voice.send(this.#protection.sealFloor(report), this.#voice.to),
      );
    }
    this.#packets = new LegVoice({
      clock,
      codec: setup.codec,
      repair: this.#repair,
      toClient: (packet) =>
        this.sockets.voice.send(this.#protection.sealVoice(packet), this.#voice.to),
      toConference: (packet) => this.#conference.voice(this, packet),
    });
    this.#events = setup.events;
    this.#voice = new MediaPath(sdp.voice, origin);
    this.#floor = setup.hasFloor && sdp.floor ? new MediaPath(sdp.floor, origin) : undefined;
    this.#dialect = new FloorDialect(!sdp.keepsAlive, {
      isRecorded: setup.isRecorded,
      toFloor: (message) => this.#conference.floor(this, message),
      toClient: (message) => this.#sendFloor(message),
    });
  }

  get joined(): boolean {
    return this.#state === "joined";
  }

  /**
   * SIP says that the call is up. That takes no key and shows no path, so a client that is sure
   * to send a packet joins only with its first.
   */
  confirm(): void {
    if (!this.sdp.keepsAlive && !this.#protection.encrypted) this.#join();
  }

  leave(): void {
    const { joined } = this;
    this.#state = "left";
    this.#packets.close();
    if (joined) this.#conference.leave(this);
  }

  /** Takes a new SDP that `canFollow` allows. */
  renew(sdp: Sdp): void {
    this.sdp = sdp;
    this.#listens = listens(sdp);
    this.#voice.declare(sdp.voice);
    if (sdp.floor) this.#floor?.declare(sdp.floor);
  }

  rebound(origin: string): void {
    this.#doubleEchoes = 0;
    this.#voice.rebound(origin);
    this.#floor?.rebound(origin);
  }

  sendFloor(message: FloorMessage): void {
    this.#dialect.fromFloor(message);
  }

  sendVoice(packet: Uint8Array): void {
    this.#events.activity?.();
    if (this.backlog) this.#catchUp(this.backlog, packet);
    else if (this.#listens) this.#packets.fromConference(packet);
  }

  /** Whether the datagram was this party's, and well formed. */
  receiveVoice(bytes: Uint8Array, address: string, port: number): boolean {
    if (!this.#mayBeFrom(this.#voice, address, port)) return false;
    const keepsAlive = isKeepAlive(bytes);
    const packet = keepsAlive
      ? this.#protection.openFloor(bytes)
      : this.#protection.openVoice(bytes);
    if (packet === undefined || !(keepsAlive || this.#packets.accepts(packet))) return false;
    this.#heard(this.#voice, address, port);
    if (keepsAlive) {
      this.#repair?.receiveControl(packet);
      if (reportsLoss(packet)) return true;
      // An echo too many makes a handset probe, and so shows where its SIP has moved to.
      if (this.#doubleEchoes-- > 0) this.#echo(this.sockets.voice, this.#voice);
      return this.#echo(this.sockets.voice, this.#voice);
    }
    // A packet that was matched by its address may have any SSRC.
    writeUint32(packet, RTP_SSRC_AT, this.ssrc);
    this.#events.activity?.();
    this.#packets.fromClient(packet);
    return true;
  }

  receiveFloor(bytes: Uint8Array, address: string, port: number): boolean {
    if (!this.#floor || !this.#mayBeFrom(this.#floor, address, port)) return false;
    const packet = this.#protection.openFloor(bytes);
    const messages = packet && decodeFloor(packet);
    if (messages === undefined) return this.#unopened();
    this.#heard(this.#floor, address, port);
    if (messages.length === 0) return this.#echo(this.sockets.floor, this.#floor);
    for (const message of messages) {
      // A datagram was matched by its first SSRC alone, so the others could be anyone's.
      message.ssrc = this.ssrc;
      if (message.type === "request") this.#events.activity?.();
      if (this.joined) this.#dialect.fromClient(message);
    }
    return true;
  }

  #catchUp(backlog: Backlog, live: Uint8Array): void {
    const packets = backlog.release(live, this.#voice.isProven, this.#clock.nowMs());
    if (packets === undefined) return;
    this.backlog = undefined;
    for (const packet of packets) this.sendVoice(packet);
  }

  #sendFloor(message: FloorMessage): void {
    if (this.#floor === undefined) return;
    const packet = encodeFloor(message);
    const ssrc = this.sdp.floor?.floorSsrc;
    if (ssrc !== undefined) writeUint32(packet, RTCP_SSRC_AT, ssrc);
    this.sockets.floor.send(this.#protection.sealFloor(packet), this.#floor.to);
  }

  #mayBeFrom(path: MediaPath, address: string, port: number): boolean {
    return this.#protection.encrypted || path.trusts(address, port, this.#clock.nowMs());
  }

  #heard(path: MediaPath, address: string, port: number): void {
    this.heardAtMs = this.#clock.nowMs();
    if (path.heard(address, port, this.heardAtMs)) this.#doubleEchoes = DOUBLE_ECHOES;
    this.#join();
  }

  #join(): void {
    if (this.#state !== "waiting") return;
    this.#state = "joined";
    this.#conference.join(this);
    this.#events.joined();
    if (!this.joined || !this.#floor || !this.sdp.floor?.implicitRequest) return;
    this.#conference.floor(this, { type: "request", ssrc: this.ssrc, priority: this.priority });
  }

  #echo(socket: Socket, path: MediaPath): true {
    if (this.sdp.keepsAlive && this.joined) {
      socket.send(this.#protection.sealFloor(encodeKeepAlive(this.#conference.ssrc)), path.to);
    }
    return true;
  }

  #unopened(): false {
    const suspect = this.#protection.encrypted && !this.joined;
    if (suspect && ++this.#failures === FAILURES_OF_A_WRONG_KEY) this.#events.wrongKey();
    return false;
  }
}
