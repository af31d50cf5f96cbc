import type { Endpoint, Link, Socket } from "../../../hal/ports/link.js";
import type { OffNetworkGroup, Settings } from "../../settings.js";
import { readUint32 } from "../../wire/bytes.js";
import { decodeFloor, encodeFloor } from "../../wire/floor-codec.js";
import type { FloorMessage } from "../../wire/floor-message.js";
import type { Protection } from "../../wire/protection.js";
import { carriesVoice } from "../../wire/redundancy.js";
import { rtcpSsrc } from "../../wire/rtcp.js";
import { type Codec, RTP_SSRC_AT } from "../../wire/rtp.js";
import type { Call, CallEvents } from "../call.js";
import type { Drops } from "../drops.js";
import { type Channel, MARK_SHIFT } from "./channel.js";
import type { VoiceTerms } from "./voice-terms.js";

/** Listeners send nothing, so a talker cannot learn of loss, and takes it for granted. */
const ALWAYS = Object.freeze({ takeRedundancy: () => true });

/** The selected group, and whom its call reports to. */
export interface Selection {
  readonly group: OffNetworkGroup;
  readonly settings: Settings;
  readonly link: Link;
  readonly protection: Protection;
  readonly events: CallEvents;
  readonly drops: Drops;
  readonly roundTripMs: number;
  /** Lends an authentic voice packet of the group. */
  voice(packet: Uint8Array): void;
  /** Another member has drawn this call's SSRC. */
  collided(): void;
}

/** The voice and floor sockets of an off-network group call. */
export class DirectCall implements Call {
  readonly kind = "group";
  readonly hasFloor = true;
  readonly repeatsGrant = false;
  readonly uri: string;
  readonly ssrc: number;
  codec: Codec;
  repair: Call["repair"];
  readonly priority: number;
  readonly encrypted: boolean;
  readonly #selection: Selection;
  readonly #protection: Protection;
  #mark: number | undefined;
  #voiceTo: Endpoint;
  #floorTo: Endpoint;
  #voice: Socket | undefined;
  #floor: Socket | undefined;

  constructor(selection: Selection, ssrc: number, channel: Channel) {
    const { group, settings, protection } = selection;
    this.uri = group.uri;
    this.ssrc = ssrc;
    this.codec = settings.codec;
    this.priority = settings.self.priority;
    this.encrypted = protection.encrypted;
    this.#selection = selection;
    this.#protection = protection;
    this.#voiceTo = { address: group.multicastAddress, port: 0 };
    this.#floorTo = this.#voiceTo;
    this.tune(channel);
  }

  agree({ codec, repairs }: VoiceTerms): void {
    this.codec = codec;
    this.repair = repairs ? ALWAYS : undefined;
  }

  /** As it is now: the link is measured again when it changes. */
  get roundTripMs(): number {
    return this.#selection.roundTripMs;
  }

  /** Throws if a port is taken. */
  tune({ voicePort, floorPort, mark }: Channel): void {
    if (voicePort === this.#voiceTo.port && floorPort === this.#floorTo.port) return;
    const { link, group } = this.#selection;
    const address = group.multicastAddress;
    this.close();
    this.#mark = mark;
    this.#voiceTo = { address, port: voicePort };
    this.#floorTo = { address, port: floorPort };
    this.#voice = link.open(voicePort, (bytes) => this.#receiveVoice(bytes));
    this.#floor = link.open(floorPort, (bytes) => this.#receiveFloor(bytes));
    this.#voice.join(address);
    this.#floor.join(address);
  }

  close(): void {
    this.#voice?.close();
    this.#floor?.close();
    this.#voice = undefined;
    this.#floor = undefined;
  }

  sendFloor(message: FloorMessage): void {
    this.#floor?.send(this.#protection.sealFloor(encodeFloor(message)), this.#floorTo);
  }

  sendVoice(packet: Uint8Array): void {
    this.#voice?.send(this.#protection.sealVoice(packet), this.#voiceTo);
  }

  /** Calls are dear in XS, so the SSRC is read in place. A packet too short for one fails later. */
  #receiveVoice(bytes: Uint8Array): void {
    const high = ((bytes[8] as number) << 8) | (bytes[9] as number);
    if (high === this.ssrc >>> 16 && readUint32(bytes, RTP_SSRC_AT) === this.ssrc) return;
    const isOfGroup = this.#mark === undefined || high >> (MARK_SHIFT - 16) === this.#mark;
    const packet = isOfGroup ? this.#protection.openVoice(bytes) : undefined;
    if (packet !== undefined && carriesVoice(packet)) this.#selection.voice(packet);
    else this.#drop(isOfGroup, packet);
  }

  #receiveFloor(bytes: Uint8Array): void {
    const { settings, events } = this.#selection;
    const ssrc = rtcpSsrc(bytes);
    const isOfGroup = this.#mark === undefined || ssrc >>> MARK_SHIFT === this.#mark;
    const packet = isOfGroup ? this.#protection.openFloor(bytes) : undefined;
    const messages = packet && decodeFloor(packet);
    if (messages === undefined && ssrc !== this.ssrc) this.#drop(isOfGroup, packet);
    for (const message of messages ?? []) {
      // What the handset does with one message may end the call before the next.
      if (this.#floor === undefined) return;
      if (message.ssrc !== this.ssrc) events.floor(message);
      else if (isSigned(message) && message.userId !== settings.self.uri)
        this.#selection.collided();
    }
  }

  #drop(isOfGroup: boolean, opened: Uint8Array | undefined): void {
    if (isOfGroup) this.#selection.drops.unreadable(opened);
    else this.#selection.drops.stranger++;
  }
}

/** Whether its User ID is its sender's. */
function isSigned({ type }: FloorMessage): boolean {
  return type === "request" || type === "taken";
}
