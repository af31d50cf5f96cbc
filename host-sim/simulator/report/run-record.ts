// What one run of a scenario leaves for its reports.
import type { Shows } from "../../../hal/ports/display.js";

export interface TimelineEntry {
  readonly atMs: number;
  readonly user: string;
  readonly shows: Shows;
}

export interface Press {
  readonly user: string;
  readonly atMs: number;
  /** Undefined if it was still held at the end. */
  readonly releasedAtMs: number | undefined;
}

/** One key of an `expect` step; `hears`, `shows` and `light` give one for each user. */
export interface Outcome {
  readonly atMs: number;
  readonly line: number;
  readonly kind: "talking" | "queued" | "dozing" | "hears" | "shows" | "light";
  readonly user?: string;
  readonly expected: string | readonly string[];
  readonly seen: string | readonly string[];
  readonly passed: boolean;
}

/** A control message between two nodes, decoded for people. Voice is not listed. */
export interface Message {
  readonly atMs: number;
  /** Undefined if it reached nobody. */
  readonly arrivedAtMs: number | undefined;
  readonly from: string;
  /** A node's name, or undefined for a message to a whole off-network group. */
  readonly to: string | undefined;
  /** For a message to a whole group: those whom it reached. */
  readonly reached?: readonly string[];
  readonly protocol: "floor" | "sip" | "off-network" | "usrp";
  /** Such as "Floor Taken" or "INVITE". */
  readonly name: string;
  /** Such as "ana, dual floor"; may be empty. */
  readonly detail: string;
  /** It says again what the last one of its kind between these nodes said, or only keeps alive. */
  readonly repeat: boolean;
}

/** Undefined where there were no samples. */
export interface Summary {
  readonly count: number;
  readonly minMs: number | undefined;
  readonly medianMs: number | undefined;
  readonly p95Ms: number | undefined;
  readonly maxMs: number | undefined;
}

export interface NodeInfo {
  readonly name: string;
  readonly kind: "handset" | "lmr" | "server" | "iwf" | "gateway";
  readonly priority?: number;
  /** The group that a user starts in. */
  readonly group?: string;
  /** The loudspeaker's file in the output folder, if one was written. */
  readonly wavFile?: string;
}

export interface RunRecord {
  readonly name: string;
  readonly seed: number;
  readonly engine: "node" | "xs";
  readonly durationMs: number;
  readonly passed: boolean;
  readonly nodes: readonly NodeInfo[];
  readonly timeline: readonly TimelineEntry[];
  readonly presses: readonly Press[];
  /** Steps other than presses and expectations, in words, such as "cut ana". */
  readonly incidents: readonly { readonly atMs: number; readonly text: string }[];
  readonly expectations: readonly Outcome[];
  /** The first of the run's messages, up to a limit; the capture has them all. */
  readonly messages: readonly Message[];
  readonly messagesLeftOut: number;
  /** From a press to permission, for presses that were granted without queueing. */
  readonly accessTime: Summary;
  /** From a sample at the microphone to that sample at a loudspeaker. */
  readonly mouthToEar: Summary;
  /** By user, the part of the run in which the handset was not dozing, from 0 to 1. */
  readonly awakeShare: Readonly<Record<string, number>>;
}
