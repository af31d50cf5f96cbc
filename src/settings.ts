import type { Hear } from "./floor/hearing.js";
import type { FloorRules, Member } from "./floor/rank.js";
import type { Named } from "./wire/mcptt-id.js";
import type { Codec } from "./wire/rtp.js";
import type { List } from "./wire/stored-settings.js";

/** Timers and counters that differ from their defaults, by the standard's names. Times are ms. */
export type TimerOverrides = Readonly<Record<string, number>>;

interface GroupBase {
  readonly name: string;
  readonly uri: string;
}

export interface OnNetworkGroup extends GroupBase {
  readonly mode: "on-network";
  /** What this user hears in a dual override. */
  readonly hear: Hear;
  /** The group's call starts with a press. Otherwise it is a chat, which the handset stays in. */
  readonly call?: "prearranged";
}

/** An `Endpoint` whose address may be a host name, in lower case. */
export interface Place {
  readonly address: string;
  readonly port: number;
}

/** With no server, each handset needs all that an arbiter needs. */
export interface OffNetworkGroup extends GroupBase {
  readonly mode: "off-network";
  readonly rules: FloorRules;
  readonly members: List<Member>;
  readonly multicastAddress: string;
  /** The group's key in hex; without one the group runs in the clear. */
  readonly key?: string;
}

export interface SipSettings {
  /** Where INVITE and PUBLISH are addressed: the server's public service identity. */
  readonly service?: string;
  /** The address to register, if it is not the MCPTT ID. */
  readonly uri?: string;
  readonly digestUser?: string;
  readonly refreshMs?: number;
}

export type GroupSettings = OnNetworkGroup | OffNetworkGroup;

export interface VoiceSettings {
  /** `auto` is a high-pass filter, automatic gain and a limiter. */
  readonly level: "as-is" | "auto";
  /** `auto` sends earlier frames again while there is loss. */
  readonly repair: "off" | "auto";
}

/**
 * One user's share of the fleet file, as plain JSON. It holds no other user's secrets. A new key
 * must be optional, since firmware that came over the air starts with the settings that it finds.
 */
export interface Settings {
  readonly name: string;
  readonly domain: string;
  readonly self: Member;
  readonly mayChooseOverriding: boolean;
  readonly groups: List<GroupSettings>;
  /** The names that the private call menu offers: none, for a user who may not call. */
  readonly contacts: List<string>;
  readonly codec: Codec;
  /** Without it, neither is done. */
  readonly voice?: VoiceSettings;
  /** Without it, the handset never dozes. */
  readonly power?: "saving";
  readonly privateDuplex: "half" | "full";
  readonly timers: TimerOverrides;
  /** The SIP server. Without one, only off-network groups have service. */
  readonly server?: Place;
  /** The handset's own SIP port, if not `HANDSET_SIP_PORT`. It also uses the ports 2 and 4 above. */
  readonly localPort?: number;
  /** What another make's server needs. */
  readonly sip?: SipSettings;
  /** The contacts and fellow members whose URIs are not made from their names. */
  readonly names?: List<Named>;
  readonly password?: string;
  /** The key that this user shares with the server, in hex; without one calls are in the clear. */
  readonly key?: string;
}

/** The group that was last chosen, or else the first, of those that can have service. */
export function startingGroup(settings: Settings, chosen?: string): GroupSettings | undefined {
  const { groups, server } = settings;
  const isUsable = (group: GroupSettings): boolean => !!server || group.mode === "off-network";
  return (
    groups.find((group) => group.name === chosen && isUsable(group)) ??
    groups.find(isUsable) ??
    groups.at(0)
  );
}
