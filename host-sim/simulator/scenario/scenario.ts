// A scenario as the simulator sees it: checked, with times in ms and every name resolved.
import type { ButtonName } from "../../../hal/ports/buttons.js";
import type { Shows } from "../../../hal/ports/display.js";
import type { Signal } from "../../../hal/ports/indicator.js";
import type { Command } from "../../../src/command.js";
import type { Clip } from "../../files/sound/sound.js";
import type { Fleet } from "../../fleet/fleet.js";
import type { GestureName } from "../board/gestures.js";

/** One radio hop, one way. Chances are from 0 to 1. */
export interface Network {
  readonly delayMs: number;
  /** Each packet is later by a uniform 0 to this, so packets can pass each other. */
  readonly jitterMs: number;
  readonly loss: number;
  /** The mean length of a run of losses; 1 makes them independent. */
  readonly burst: number;
  readonly duplicate: number;
  /** Packets are held, and delivered together at multiples of this; 0 is off. */
  readonly bunchMs: number;
  /** An access point holds packets for a dozing handset until a multiple of this. */
  readonly beaconMs: number;
  /** How far off-network packets carry between handsets that have a position. */
  readonly rangeM: number;
}

export type VoiceSource = { readonly toneHz: number } | Clip;

export type Position = readonly [xM: number, yM: number];

export interface Expectation {
  readonly talking?: readonly string[];
  readonly queued?: readonly string[];
  readonly dozing?: readonly string[];
  readonly hears?: ReadonlyMap<string, readonly string[]>;
  readonly shows?: ReadonlyMap<string, Shows>;
  readonly light?: ReadonlyMap<string, Signal>;
}

/** How the LMR gateways send to the IWF. */
export interface GatewayChange {
  /** They gather this much before they send it; 0 is off. */
  readonly bunchMs?: number;
  /** They hold everything for this long, once. */
  readonly stallMs?: number;
  /** They lose the packet that ends each transmission. */
  readonly losesEnd?: boolean;
}

export type NetworkNode = "server" | "iwf";

/** Work on a handset's buttons that is not talking. */
export type ButtonAction =
  /** Presses a button, and lets it go. */
  | { readonly do: "tap"; readonly user: string; readonly button: ButtonName }
  | { readonly do: "hold" | "letGo"; readonly user: string; readonly button: ButtonName }
  /** Begins the taps and holds that make this gesture on the user's board. */
  | { readonly do: "gesture"; readonly user: string; readonly gesture: GestureName };

export type Action =
  | { readonly do: "press"; readonly user: string; readonly say?: Clip }
  | { readonly do: "release"; readonly user: string }
  /** The steps callType, choose, select, volume, call and hangUp. */
  | { readonly do: "command"; readonly user: string; readonly command: Command }
  | ButtonAction
  | { readonly do: "cut" | "restore"; readonly users: readonly string[] }
  /** One direction of one link. Each end is a user's name or `server`. */
  | { readonly do: "block" | "unblock"; readonly from: string; readonly to: string }
  | { readonly do: "move"; readonly user: string; readonly position: Position }
  /** Sets how fast a handset's clocks run. */
  | { readonly do: "drift"; readonly user: string; readonly ppm: number }
  | { readonly do: "battery"; readonly user: string; readonly percent: number }
  /** Holds every packet on the air for this long, then delivers them all. */
  | { readonly do: "stall"; readonly forMs: number }
  /** Drops the link of a handset, or of the server, for this long; it comes back with a new address. */
  | { readonly do: "roam"; readonly user: string; readonly forMs: number }
  /** Stops a handset's script for this long. Its audio hardware and native code go on. */
  | { readonly do: "freeze"; readonly user: string; readonly forMs: number }
  /** Puts a handset behind a home router, or restarts that router with another outside address. */
  | { readonly do: "nat"; readonly user: string }
  | { readonly do: "restart"; readonly user: string }
  | { readonly do: "restartNode"; readonly node: NetworkNode }
  | { readonly do: "network"; readonly change: Partial<Network> }
  | { readonly do: "gateway"; readonly change: GatewayChange }
  | { readonly do: "expect"; readonly expect: Expectation };

export interface Step {
  readonly atMs: number;
  /** The step's line in the file; 0 when it has no file. */
  readonly line: number;
  readonly action: Action;
}

export interface Scenario {
  /** The file's name without its folder or extension. */
  readonly name: string;
  readonly fleet: Fleet;
  readonly seed: number;
  readonly durationMs: number;
  readonly network: Network;
  /** A user who is not here gets a tone of its own. */
  readonly voices: ReadonlyMap<string, VoiceSource>;
  /** By time, then in the file's order. */
  readonly steps: readonly Step[];
}

export const DEFAULT_NETWORK: Network = {
  delayMs: 10,
  jitterMs: 0,
  loss: 0,
  burst: 1,
  duplicate: 0,
  bunchMs: 0,
  beaconMs: 102,
  rangeM: Number.POSITIVE_INFINITY,
};
