// What the handset asks of call control, on-network or off. It is in one call at a time.
import type { CallType, UrgentType } from "../floor/rank.js";
import type { FloorMessage } from "../wire/floor-message.js";
import type { Codec } from "../wire/rtp.js";
import type { Drops } from "./drops.js";
import type { Repair } from "./repair.js";

/** A press made while a call is still being set up waits this long for it. */
export const SET_UP_WAIT_MS = 1000;

/** A call that is up. Call control owns its sockets and keys; what crosses here is clear. */
export interface Call {
  /** `monitor` is a discreet listener's part in other people's private call. */
  readonly kind: "group" | "private" | "monitor";
  /** The group, or the other party. */
  readonly uri: string;
  /** This handset's SSRC, for both voice and floor control. */
  readonly ssrc: number;
  /** What to send in. Off-network, this and `repair` may change when calls merge. */
  readonly codec: Codec;
  /** Undefined unless both ends have agreed to it. */
  readonly repair?: Pick<Repair, "takeRedundancy">;
  /** False in a full-duplex private call. */
  readonly hasFloor: boolean;
  /** The highest floor priority that may be asked for. */
  readonly priority: number;
  /** A round trip measured while the call was set up, if there was a clean one. */
  readonly roundTripMs: number | undefined;
  /** Whether the arbiter repeats Floor Granted for as long as it hears the talker. */
  readonly repeatsGrant: boolean;
  readonly encrypted: boolean;
  /** The server has said that it records this call. */
  readonly isRecorded?: boolean;
  sendFloor(message: FloorMessage): void;
  /** Done with `packet` on return, and leaves it unchanged. */
  sendVoice(packet: Uint8Array): void;
}

/** Why a private call did not come about. */
export type CallFailure = "busy" | "unknown" | "unreachable" | "refused" | "group-emergency";

/** An urgent call type, and the user who declared it. */
export interface Urgency {
  readonly callType: UrgentType;
  readonly uri: string | undefined;
}

export type Service =
  /** The link is down. */
  | "down"
  /** The link is up, and nothing has answered yet. */
  | "searching"
  /** The server has turned down this user's password, or its membership of the group. */
  | "refused"
  /** The server admits this user, but a firewall or a wrong key stops voice and floor control. */
  | "no-media"
  /** Another handset is in service under this user's name. */
  | "name-in-use"
  | "ready";

export interface CallEvents {
  /** `call`, `service` or any other property of the call control may have changed. */
  changed(): void;
  /** An authentic message of the current call. */
  floor(message: FloorMessage): void;
  /** Lends an authentic packet of the current call, for which `carriesVoice` holds. */
  voice(packet: Uint8Array): void;
  failed(failure: CallFailure): void;
  /** Whether an incoming call of this type should be told "busy". */
  isBusy(callType: CallType): boolean;
  /** Whether an off-network call has the loudspeaker or the microphone. */
  isInDirectTalk?(): boolean;
  /** Someone is transmitting an emergency in one of the user's groups, outside the current call. */
  emergencyIn(groupUri: string): void;
}

export interface CallControl<Group> {
  readonly service: Service;
  /** A new object for each call, which gets a new floor machine. */
  readonly call: Call | undefined;
  /** What another user has made of `call` as a whole, whoever is talking in it. */
  readonly raised: Urgency | undefined;
  /** Datagrams dropped as malformed, forged, replayed or from a stranger. */
  readonly dropped: number;
  readonly drops: Drops;
  /** Joins the group and stays in it, whatever it takes. Undefined leaves it. */
  select(group: Group | undefined): void;
  /** The type of this user's own calls from now on. */
  setCallType(callType: CallType): void;
}
