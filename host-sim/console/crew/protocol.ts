// What the crew's pages and their process say to each other. Text frames hold the JSON below, and
// binary frames 16-bit samples at `rateHz`. No password or key is ever in them.
import type { SampleRate } from "../../../hal/ports/audio.js";
import type { Screen } from "../../../hal/ports/display.js";
import type { CallType, UrgentType } from "../../../src/floor/rank.js";

/** WebSocket close codes after which a page does not come back by itself. */
export const CLOSED = { signedOut: 4001, openedElsewhere: 4002 } as const;

/** The answer to `GET /me`. */
export type Me =
  | { readonly user: string; readonly dispatcher: boolean }
  | { readonly user?: undefined; readonly asksPassword: boolean };

export type SignIn =
  { readonly user: string; readonly password: string } | { readonly link: string };

export type HandsetRequest =
  | { readonly do: "press" | "release" | "hangUp" }
  | { readonly do: "select"; readonly group: string }
  | { readonly do: "callType"; readonly callType: CallType }
  | { readonly do: "call"; readonly user: string };

export interface HandsetSetup {
  readonly type: "setup";
  readonly rateHz: SampleRate;
  readonly groups: readonly string[];
  readonly contacts: readonly string[];
  readonly mayDeclare: readonly UrgentType[];
}

export interface HandsetState {
  readonly type: "state";
  readonly screen: Screen;
  /** It is open without a press in a full-duplex call. */
  readonly isMicrophoneOpen: boolean;
}

export type HandsetUpdate = HandsetSetup | HandsetState;

export type DispatchRequest =
  | { readonly do: "listen"; readonly group: string; readonly on: boolean }
  | { readonly do: "cutOff"; readonly group: string; readonly user: string }
  | { readonly do: "acknowledge"; readonly id: number };

export interface UserView {
  readonly name: string;
  readonly isRadio: boolean;
  readonly isOn: boolean;
  readonly group?: string;
  readonly inCallWith?: string;
  /** These are as the handset last reported them. One without a key reports nothing. */
  readonly board?: string;
  readonly version?: string;
  readonly batteryPercent?: number;
  readonly signalDbm?: number;
}

export interface GroupView {
  readonly name: string;
  readonly isRecorded: boolean;
  /** The overriding talker first. */
  readonly talkers: readonly string[];
  readonly queue: readonly string[];
}

export interface Alert {
  readonly id: number;
  readonly user: string;
  readonly call: string;
  readonly callType: UrgentType;
  readonly dateMs: number;
}

export interface Overview {
  readonly users: readonly UserView[];
  /** Those that are on-network. */
  readonly groups: readonly GroupView[];
  /** Those that no dispatcher has acknowledged. */
  readonly alerts: readonly Alert[];
}

export interface DispatchState extends Overview {
  readonly type: "state";
  readonly rateHz: SampleRate;
  readonly listeningTo: readonly string[];
  readonly hasRecordings: boolean;
}

/** Nothing has changed, and the link still works. */
export type DispatchUpdate = DispatchState | { readonly type: "alive" };

/** One of the answer to `GET /recordings?find=WORDS&before=DATE`, which has the latest first. */
export interface RecordingView {
  readonly file: string;
  readonly startedAt: string;
  readonly call: string;
  readonly talker: string;
  readonly callType: CallType;
  readonly durationMs: number;
}

export const RECORDINGS_AT_ONCE = 50;
