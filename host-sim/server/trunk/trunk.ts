import type { Endpoint, Link, Socket } from "../../../hal/ports/link.js";
import { decodeFloor, encodeFloor } from "../../../src/wire/floor-codec.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import { isVoicePacket } from "../../../src/wire/rtp.js";
import { type Fleet, type Group, interworks, type User } from "../../fleet/fleet.js";
import { trunkPort } from "../../fleet/server-ports.js";
import type { RequestTerms } from "../floor/arbiter.js";

export type Side = Group["home"];

/** How one side reaches the other. */
export interface TrunkRoute {
  readonly link: Link;
  readonly peerAddress: string;
  readonly sipPort: number;
}

export interface TrunkEvents {
  /** `user` is whom the message is from or for; without one it is news for the whole far side. */
  floor(message: FloorMessage, user: User | undefined, terms: RequestTerms): void;
  voice(packet: Uint8Array): void;
}

/** The side that a user's floor messages enter by. */
export function sideOf(user: User): Side {
  return user.radio === "lmr" ? "iwf" : "mcptt";
}

/**
 * One group's link between the MCPTT server and the IWF. Floor control and RTP share a port
 * (RFC 5761). Track Info says whose a message is, by that user's place among the group's members.
 * A second reference is for a request that has waited at a filter: how many of its equals go first.
 */
export class Trunk {
  dropped = 0;
  readonly #group: Group;
  /** All who have been members. Nobody's place changes, since a message may be on its way. */
  readonly #members: User[];
  readonly #peer: Endpoint;
  readonly #socket: Socket;

  constructor(route: TrunkRoute, fleet: Fleet, group: Group, side: Side, events: TrunkEvents) {
    const index = [...fleet.groups.values()].filter(interworks).indexOf(group);
    const serverPort = trunkPort(route.sipPort, index);
    const atServer = side === "mcptt";
    this.#group = group;
    this.#members = [...group.members];
    this.#peer = { address: route.peerAddress, port: serverPort + (atServer ? 1 : 0) };
    this.#socket = route.link.open(serverPort + (atServer ? 0 : 1), (bytes, address, port) => {
      const fromPeer = address === this.#peer.address && port === this.#peer.port;
      if (!fromPeer || !this.#receive(bytes, events)) this.dropped++;
    });
  }

  /** The group has changed, on both sides alike. */
  refresh(): void {
    const known = new Set(this.#members);
    this.#members.push(...this.#group.members.filter((user) => !known.has(user)));
  }

  sendFloor(message: FloorMessage, user?: User, terms: RequestTerms = { queueing: true }): void {
    const place = terms.equalsAhead === undefined ? [] : [terms.equalsAhead];
    const trackInfo = user && {
      queueing: terms.queueing,
      participantType: new Uint8Array(0),
      references: [this.#members.indexOf(user), ...place],
    };
    this.#socket.send(encodeFloor({ ...message, trackInfo }), this.#peer);
  }

  sendVoice(packet: Uint8Array): void {
    this.#socket.send(packet, this.#peer);
  }

  close(): void {
    this.#socket.close();
  }

  #receive(bytes: Uint8Array, events: TrunkEvents): boolean {
    if (isVoicePacket(bytes)) {
      events.voice(bytes);
      return true;
    }
    const messages = decodeFloor(bytes);
    for (const message of messages ?? []) {
      const [reference, equalsAhead] = message.trackInfo?.references ?? [];
      const user = reference === undefined ? undefined : this.#members[reference];
      if (reference !== undefined && user === undefined) return false;
      events.floor(message, user, { queueing: message.trackInfo?.queueing ?? true, equalsAhead });
    }
    return messages !== undefined;
  }
}
