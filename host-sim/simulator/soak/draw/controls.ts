// How a user works a board's menu and gestures, as steps that start at a given time.
import { type BoardModel, type BoardName, modelOf } from "../../../fleet/board-models.js";
import { gestureNamesOf } from "../../board/gestures.js";
import { gestureMs } from "../observe/hands.js";
import type { Dice } from "./dice.js";
import { type DraftFleet, type Options, step } from "./draft.js";

/** Slow enough that taps on an only button make no gesture. */
const KEY_GAP_MS = { keys: 130, only: 520 };
const CHOOSE_MS = 700;
/** The emergency's hold outlasts its effect, and then the next press must start a new run. */
const AFTER_GESTURE_MS = 120;

/** The steps, and when the last of them has taken effect and the user's hands are free. */
export interface Errand {
  readonly steps: Options[];
  readonly doneAtMs: number;
}

export function boardOf(fleet: DraftFleet, name: string): BoardModel {
  return modelOf(fleet.users[name]?.board as BoardName | undefined);
}

export function drawErrand(dice: Dice, fleet: DraftFleet, name: string, atMs: number): Errand {
  const model = boardOf(fleet, name);
  if (model.screen && dice.chance(0.6)) return inMenu(dice, fleet, name, atMs);
  const known = gestureNamesOf(model).filter((it) => it !== "menu" && it !== "unlock");
  const gesture = dice.pick(known);
  const steps = [step(atMs, { gesture: { [name]: gesture } })];
  const doneAtMs = atMs + gestureMs(model, gesture) + AFTER_GESTURE_MS;
  if (gesture !== "lock") return { steps, doneAtMs };
  // A pocket presses the screen, and then the user unlocks it.
  steps.push(step(doneAtMs + 100, { press: name }), step(doneAtMs + 500, { release: name }));
  steps.push(step(doneAtMs + 600, { gesture: { [name]: "unlock" } }));
  return { steps, doneAtMs: doneAtMs + 1200 };
}

/** The user goes by the menu that she expects. The checkers go by the one that she is shown. */
function inMenu(dice: Dice, fleet: DraftFleet, name: string, atMs: number): Errand {
  const hasKeys = boardOf(fleet, name).pttKind !== "only";
  const steps = [step(atMs, { gesture: { [name]: "menu" } })];
  const gapMs = hasKeys ? KEY_GAP_MS.keys : KEY_GAP_MS.only;
  let nowMs = atMs + gapMs + (hasKeys ? 0 : 200);
  const choose = (place: number): void => {
    for (let moved = 0; moved < place; moved++, nowMs += gapMs) {
      steps.push(step(nowMs, { tap: { [name]: hasKeys ? "down" : "ptt" } }));
    }
    if (hasKeys) steps.push(step(nowMs, { tap: { [name]: "menu" } }));
    else steps.push(step(nowMs, { press: name }), step(nowMs + CHOOSE_MS, { release: name }));
    nowMs += gapMs + (hasKeys ? 0 : CHOOSE_MS);
  };
  const items = itemsOf(fleet, name);
  const item = dice.pick(items.length > 1 ? items.filter((it) => it !== "volume") : items);
  choose(items.indexOf(item));
  if (item === "group" || item === "call") choose(item === "group" ? 1 : 0);
  return { steps, doneAtMs: nowMs };
}

function itemsOf(fleet: DraftFleet, name: string): string[] {
  const { users, groups, callTypes } = fleet;
  const { mayCall = true, mayChooseOverriding, mayDeclare } = users[name] as Options;
  const allows = (list: unknown, type: string): boolean =>
    !Array.isArray(list) || list.includes(type);
  const own = Object.values(groups).filter(({ members }) => members.includes(name));
  return [
    ...(own.length > 1 ? ["group"] : []),
    "volume",
    ...(mayCall ? ["call"] : []),
    ...(mayChooseOverriding ? ["hear"] : []),
    ...["emergency", "imminent-peril"].filter(
      (it) => allows(mayDeclare, it) && allows(callTypes, it),
    ),
    ...(boardOf(fleet, name).pttKind === "touch" ? [] : ["close"]),
  ];
}
