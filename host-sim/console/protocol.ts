// What the page and the process say to each other. Text frames hold the JSON below; binary frames
// hold 16-bit samples at `Setup.rateHz`: the microphone's one way, a loudspeaker's the other.
import type { SampleRate } from "../../hal/ports/audio.js";
import type { KeyName } from "../../hal/ports/buttons.js";
import type { Screen, Shows } from "../../hal/ports/display.js";
import type { Light } from "../../hal/ports/indicator.js";
import type { Spelling } from "../../hal/provisioning.js";
import type { BoardName } from "../fleet/board-models.js";
import type { GestureName } from "../simulator/board/gestures.js";
import type { NodeInfo, RunRecord } from "../simulator/report/run-record.js";

/** How far back the timeline goes. */
export const HISTORY_MS = 40_000;
export const MAX_LOGGED_MESSAGES = 600;
export const MAX_DELAY_MS = 500;
export const MICROPHONE = "microphone";

export interface Conditions {
  readonly lossPercent: number;
  readonly delayMs: number;
  readonly jitterMs: number;
}

export type Request =
  | { readonly do: "press" | "release"; readonly user: string }
  /** The button or the gesture must be one that the user's board has. */
  | { readonly do: "tap"; readonly user: string; readonly button: KeyName }
  | { readonly do: "hold" | "letGo"; readonly user: string; readonly button: KeyName }
  | { readonly do: "gesture"; readonly user: string; readonly gesture: GestureName }
  | { readonly do: "select"; readonly user: string; readonly group: string }
  /** `MICROPHONE`, or one of `Setup.voices`. */
  | { readonly do: "voice"; readonly user: string; readonly voice: string }
  | { readonly do: "range"; readonly user: string; readonly inRange: boolean }
  /** Without a user, the page listens to nobody. */
  | { readonly do: "listen"; readonly user?: string }
  | { readonly do: "network"; readonly conditions: Conditions }
  | { readonly do: "restartServer" | "startOver" };

export interface UserSetup extends NodeInfo {
  readonly groups: readonly string[];
  readonly voice: string;
  /** Undefined for the generic board. */
  readonly board?: BoardName;
}

/** Comes first, and again when the session starts over. */
export interface Setup {
  readonly type: "setup";
  readonly title: string;
  /** The real server's address; undefined when the server is simulated. */
  readonly server: string | undefined;
  readonly rateHz: SampleRate;
  readonly users: readonly UserSetup[];
  readonly nodes: readonly NodeInfo[];
  /** How each group works, in a few words. */
  readonly groups: readonly { readonly name: string; readonly summary: string }[];
  readonly voices: readonly string[];
  /** How a board's screen writes the names. */
  readonly spelling: Spelling;
}

export interface RadioState {
  readonly name: string;
  readonly shows: Shows;
  readonly queuePosition: number | undefined;
  /** Undefined in a private call. */
  readonly group: string | undefined;
  /** Each is undefined unless the radio has one. */
  readonly screen: Screen | undefined;
  readonly light: Light | undefined;
  readonly pressed: boolean;
  readonly inRange: boolean;
}

/** Whole each time, but for `messages`, which holds only the new ones. */
export interface State extends Pick<RunRecord, "timeline" | "presses" | "incidents" | "messages"> {
  readonly type: "state";
  readonly nowMs: number;
  readonly radios: readonly RadioState[];
  readonly conditions: Conditions;
  /** When the scenario stopped growing, if it has. */
  readonly scenarioEndsAtMs: number | undefined;
  /** When the capture's oldest packet was sent, if older ones have been let go. */
  readonly captureStartsAtMs: number | undefined;
}

export type Update = Setup | State;
