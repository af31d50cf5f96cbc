import type { Screen, Shows } from "../../../hal/ports/display.js";
import type { Light } from "../../../hal/ports/indicator.js";
import type { PowerState } from "../../../hal/ports/power.js";
import type { ServerEvent } from "../../server/events.js";
import type { Action, NetworkNode } from "../scenario/scenario.js";
import type { PacketObserver } from "./packet.js";

/** What can be seen and heard of one user's radio. Blocks of samples are only lent. */
export interface RadioObserver {
  /** `shows` changed. An LMR radio has this too, as the IWF sees it. */
  shows?(user: string, shows: Shows, atMs: number): void;
  screen?(user: string, screen: Screen, atMs: number): void;
  light?(user: string, light: Light, atMs: number): void;
  /** A handset is awake from each power-on. */
  power?(user: string, state: PowerState, atMs: number): void;
  /** A line of the handset's own log. */
  logLine?(user: string, line: string, atMs: number): void;
  /** What has just been played. Between blocks there may be a gap of silence. */
  loudspeaker?(user: string, block: Int16Array, count: number, atSample: number): void;
  /** What an open microphone has just picked up. */
  microphone?(user: string, block: Int16Array, count: number, atSample: number): void;
}

/** Observers are called from inside a node's work, so they must not apply actions there and then. */
export interface WorldObserver extends RadioObserver, PacketObserver {
  /** Just before it takes effect. */
  action?(action: Action, atMs: number): void;
  log?(node: NetworkNode, event: ServerEvent, atMs: number): void;
  /** Lends the recorder's copy of a voice packet. */
  recorded?(rtpPacket: Uint8Array, atMs: number): void;
}
