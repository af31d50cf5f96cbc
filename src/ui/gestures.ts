import type { Command } from "../command.js";
import { mayDeclare } from "../floor/rank.js";
import type { Settings } from "../settings.js";
import type { Alert } from "../voice/tones.js";
import { isInPrivate, type Status } from "./status.js";

export type Gesture =
  /** The emergency's hold has begun, and letting go now declares nothing. */
  | "emergency-warning"
  | "emergency"
  | "end-emergency"
  | "say-group"
  | "next-group"
  | "hang-up"
  | "lock"
  | "unlock"
  /** Presses that mean nothing, or an emergency that was let go too soon. */
  | "unknown";

/** What a gesture does, and how the user is told. */
export interface Answer {
  readonly command?: Command;
  readonly sound: Alert;
}

const REFUSED: Answer = Object.freeze({ sound: "refused" });

export function answerTo(gesture: Gesture, status: Status, settings: Settings): Answer {
  const { groups } = settings;
  const selected = groups.findIndex(({ name }) => name === status.group);
  switch (gesture) {
    case "emergency-warning":
      return mayDeclare(settings.self, "emergency") ? { sound: "keep-holding" } : REFUSED;
    case "emergency":
      if (!mayDeclare(settings.self, "emergency")) return REFUSED;
      return { command: { do: "callType", callType: "emergency" }, sound: "declared" };
    case "end-emergency":
      if (status.callType === "normal") return REFUSED;
      return { command: { do: "callType", callType: "normal" }, sound: "all-clear" };
    case "say-group":
      return selected < 0 ? REFUSED : { sound: { group: selected + 1, isNew: false } };
    case "next-group": {
      const next = (selected + 1) % groups.length;
      const group = groups.at(next)?.name;
      if (group === undefined || next === selected) return REFUSED;
      return { command: { do: "select", group }, sound: { group: next + 1, isNew: true } };
    }
    case "hang-up":
      return isInPrivate(status) ? { command: { do: "hangUp" }, sound: "call-ended" } : REFUSED;
    case "lock":
    case "unlock":
      return { sound: gesture };
    case "unknown":
      return REFUSED;
  }
}
