// Where call control meets floor control on the network side.
import type { FloorMessage } from "../../src/wire/floor-message.js";
import type { Group, User } from "../fleet/fleet.js";
import type { Monitor } from "./floor/monitors.js";

/** One participant's end of a call. Whoever makes it owns the addresses and the keys. */
export interface Party {
  readonly user: User;
  /** The floor priority agreed for this call. A request for that much asks for all the fleet gives. */
  readonly priority: number;
  /** The most that the participant wants, whatever the fleet gives. */
  readonly priorityLimit?: number;
  /** Whether the participant understands being queued. */
  readonly queueing: boolean;
  sendFloor(message: FloorMessage): void;
  /** Done with `packet` on return, and leaves it unchanged. */
  sendVoice(packet: Uint8Array): void;
}

/**
 * The floor and the voice of one call. A party's voice counts only under the SSRC of its Floor
 * Request, and never under one that another talker is using.
 */
export interface Conference {
  /** The SSRC in the floor messages that parties are sent. */
  readonly ssrc: number;
  /** Takes the place of an earlier party of the same user. */
  join(party: Party): void;
  leave(party: Party): void;
  /** An authentic message from a party that has joined. */
  floor(party: Party, message: FloorMessage): void;
  /** Lends an authentic packet, for which `isVoicePacket` holds. */
  voice(party: Party, packet: Uint8Array): void;
  close(): void;
}

/** A group's standing conference, on either side of a trunk. */
export interface GroupConference extends Conference {
  /** The function that it gives ends the monitoring. */
  monitor(monitor: Monitor): () => void;
  /** Revokes a talker's floor. Only the group's home can. */
  cutOff?(talker: User): void;
  /** The fleet has changed. */
  refresh(): void;
}

export interface PrivateCallEvents {
  /** A dual override began or ended. Discreet listeners are called in for its length. */
  overridden(active: boolean): void;
  /** Nobody has had the floor for T4. */
  inactive(): void;
}

export interface Conferences {
  /** The standing conference of an on-network group. */
  group(group: Group): GroupConference;
  /** A new conference. Any party of a third user is a discreet listener. */
  privateCall(
    parties: readonly [User, User],
    duplex: "half" | "full",
    events: PrivateCallEvents,
  ): Conference;
}
