// The gestures of each board as a person makes them. The firmware sees only the buttons move.
import type { ButtonName } from "../../../hal/ports/buttons.js";
import type { BoardModel } from "../../fleet/board-models.js";

export const GESTURE_NAMES = [
  "emergency",
  "end-emergency",
  "say-group",
  "next-group",
  "hang-up",
  "menu",
  "lock",
  "unlock",
] as const;

export type GestureName = (typeof GESTURE_NAMES)[number];

export type Push = readonly [button: ButtonName, forMs: number];

/** Longer than the firmware's debounce, and shorter than a hold. */
export const TAP_MS = 80;
export const BETWEEN_PUSHES_MS = 120;
const HOLD_MS = 1000;
const LONG_HOLD_MS = 1600;

export function gesturesOf(model: BoardModel): Partial<Record<GestureName, readonly Push[]>> {
  const button = (["menu", "cycle"] as const).find((it) => model.buttons.includes(it)) ?? "ptt";
  const tap: Push = [button, TAP_MS];
  const longHold: Push = [button, LONG_HOLD_MS];
  const emergency = [tap, tap, longHold];
  if (model.screen === undefined) {
    return {
      emergency,
      "end-emergency": [[button, HOLD_MS], tap, tap],
      "say-group": [tap],
      "next-group": [tap, tap, tap],
      "hang-up": [tap, tap],
    };
  }
  if (model.pttKind === "only") return { emergency, menu: [tap, tap] };
  if (model.pttKind !== "touch") return { emergency, menu: [tap] };
  const unlock: Push[] = [["down", TAP_MS], tap, ["up", TAP_MS]];
  return { emergency, menu: [tap], lock: [longHold], unlock };
}

export function gestureNamesOf(model: BoardModel): GestureName[] {
  return Object.keys(gesturesOf(model)) as GestureName[];
}
