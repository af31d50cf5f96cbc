// A fleet as the program sees it: checked, with every default filled in and every name resolved.
import type { Endpoint } from "../../hal/ports/link.js";
import type { Wifi } from "../../hal/provisioning.js";
import type { Hear } from "../../src/floor/hearing.js";
import type { CallType, FloorRules, Member, UrgentType } from "../../src/floor/rank.js";
import type { Place, TimerOverrides, VoiceSettings } from "../../src/settings.js";
import { nameOf } from "../../src/wire/mcptt-id.js";
import type { Codec } from "../../src/wire/rtp.js";
import { isIpv4 } from "../../src/wire/sip-text.js";
import type { BoardName } from "./board-models.js";

export interface User extends Member {
  readonly name: string;
  readonly radio: "handset" | "lmr";
  readonly audio: "half-duplex" | "full-duplex";
  /** The board that the simulator plays. Without one it plays a generic one. */
  readonly board?: BoardName;
  /** A plain board has its cell wired to an analogue pin. */
  readonly batteryGauge?: boolean;
  /** Beats the group's. */
  readonly hear: Hear | undefined;
  readonly mayChooseOverriding: boolean;
  /** May see and steer the whole fleet in the console. */
  readonly dispatcher: boolean;
  readonly mayDeclare: readonly UrgentType[];
  /** May place private calls. Anyone can be called. */
  readonly mayCall: boolean;
  /** The address that the handset registers, if it is not the MCPTT ID. */
  readonly sipUri?: string;
  /** The name that goes with the password, if it is not the user part of that address. */
  readonly digestUser?: string;
  readonly password?: string;
  /** 32 hex digits. */
  readonly key?: string;
}

/** Where the IWF meets a group's LMR system, over USRP. */
export interface Gateway extends Endpoint {
  /** The IWF's own UDP port for this group. */
  readonly localPort: number;
}

export interface Group {
  readonly name: string;
  readonly uri: string;
  readonly members: readonly User[];
  /** By name, for the members who have another priority in this group. */
  readonly priorities: ReadonlyMap<string, number>;
  readonly mode: "on-network" | "off-network";
  /** Members stay in a chat. A prearranged call starts with a press, and the others are invited. */
  readonly call: "chat" | "prearranged";
  readonly rules: FloorRules;
  readonly hear: Hear;
  readonly home: "mcptt" | "iwf";
  readonly filter: boolean;
  readonly record: boolean;
  /** Used off-network. */
  readonly multicastAddress: string;
  /** 32 hex digits; used off-network. */
  readonly key?: string;
  readonly gateway?: Gateway;
}

export interface PrivateCalls {
  readonly duplex: "half" | "full";
  /** The server ends a call that has lasted this long. */
  readonly timeLimitMs?: number;
  readonly rules: FloorRules;
  readonly overriddenAudioTo: {
    readonly peer: boolean;
    readonly recorder: boolean;
    readonly listeners: readonly User[];
  };
}

export interface Fleet {
  readonly domain: string;
  readonly callTypes: readonly CallType[];
  readonly codec: Codec;
  readonly voice: VoiceSettings;
  /** With `saving`, an idle handset dozes. */
  readonly power: "full" | "saving";
  /** By name, in the file's order. */
  readonly users: ReadonlyMap<string, User>;
  readonly groups: ReadonlyMap<string, Group>;
  readonly privateCalls: PrivateCalls;
  readonly timers: TimerOverrides;
  /** Where real handsets find `keyup serve`. */
  readonly server?: Place;
  /** What another make's server needs. */
  readonly sip?: { readonly service?: string; readonly refreshMs?: number };
  /** The networks that real handsets join. Without one they use ESP-NOW. */
  readonly wifi?: Wifi;
}

/** Undefined for a place that is given by its address. */
export function hostNameOf(place: Place | undefined): string | undefined {
  return place && !isIpv4(place.address) ? place.address : undefined;
}

/** The name of the user who has this MCPTT ID. It is usually the ID's user part. */
export function nameIn({ users }: Fleet, uri: string): string {
  const usual = nameOf(uri);
  if (users.get(usual)?.uri === uri) return usual;
  return [...users.values()].find((user) => user.uri === uri)?.name ?? usual;
}

export function hearOf(user: User, group: Group): Hear {
  return user.hear ?? group.hear;
}

/** @param group Undefined for a private call. */
export function priorityOf(user: User, group: Group | undefined): number {
  return group?.priorities.get(user.name) ?? user.priority;
}

/** Whether the IWF has a part in this group. */
export function interworks(group: Group): boolean {
  return group.home === "iwf" || group.members.some((user) => user.radio === "lmr");
}
