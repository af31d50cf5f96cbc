// What a user means by working a board's buttons, by what the manual and the screen have promised.
import type { ButtonName } from "../../../../hal/ports/buttons.js";
import type { MenuView, Screen } from "../../../../hal/ports/display.js";
import type { BoardModel } from "../../../fleet/board-models.js";
import { BETWEEN_PUSHES_MS, type GestureName, gesturesOf, TAP_MS } from "../../board/gestures.js";
import type { Action } from "../../scenario/scenario.js";

/** An only button is PTT after this long, and in the menu it chooses after that long. */
export const ONLY_BUTTON_MS = 160;
const CHOOSE_MS = 600;
/** The hold that declares an emergency, and the pause that ends any other gesture. */
const DECLARE_MS = 1500;
const PAUSE_MS = 400;
/** A touch is seen within this time. */
export const TOUCH_MS = 20;
/** A handset whose clock drifts can act this much before the time that is due. */
const EARLY_MS = 1;

type Command = Extract<Action, { do: "command" }>["command"];
export type Intent = Command | { readonly do: "next-group" | "other-volume" };

const GESTURES: Partial<Record<GestureName, Intent>> = {
  emergency: { do: "callType", callType: "emergency" },
  "end-emergency": { do: "callType", callType: "normal" },
  "next-group": { do: "next-group" },
  "hang-up": { do: "hangUp" },
};

export const MENU_ITEMS: Readonly<Record<string, Intent>> = {
  Emergency: { do: "callType", callType: "emergency" },
  "Imminent peril": { do: "callType", callType: "imminent-peril" },
  "End emergency": { do: "callType", callType: "normal" },
  "End peril": { do: "callType", callType: "normal" },
  "End call": { do: "hangUp" },
  "Overriding only": { do: "choose", overridingOnly: true },
  "Hear as usual": { do: "choose", overridingOnly: false },
};

export interface Owner {
  screen(): Screen | undefined;
  ptt(down: boolean, atMs: number): void;
  mean(intent: Intent, atMs: number): void;
}

/** How long after its first press a gesture takes effect. */
export function gestureMs(model: BoardModel, gesture: GestureName): number {
  const pushes = gesturesOf(model)[gesture] ?? [];
  const lastMs = pushes.slice(0, -1).reduce((sum, [, ms]) => sum + ms + BETWEEN_PUSHES_MS, 0);
  const isLong = gesture === "emergency" || gesture === "lock";
  return lastMs + (isLong ? DECLARE_MS : (pushes.at(-1)?.[1] ?? 0) + PAUSE_MS);
}

export class Hands {
  readonly #model: BoardModel;
  readonly #owner: Owner;
  #due: { readonly atMs: number; readonly act: (atMs: number) => void }[] = [];
  /** Stands for the press of PTT that is down, so that what it has begun can tell if it has ended. */
  #press: object | undefined;
  /** The button that a tap or a gesture has down. A restart makes the user let go of it. */
  #pushed: ButtonName | undefined;

  constructor(model: BoardModel, owner: Owner) {
    this.#model = model;
    this.#owner = owner;
  }

  act(action: Action, atMs: number): void {
    this.catchUp(atMs);
    if (action.do === "press") this.#down("ptt", atMs);
    else if (action.do === "release") this.#up("ptt", atMs);
    else if (action.do === "tap") this.#push(action.button, atMs, TAP_MS);
    else if (action.do === "gesture") this.#gesture(action.gesture, atMs);
    else if (action.do === "command") this.#owner.mean(action.command, atMs);
    else if (action.do === "restart") {
      // A button that is down at power-on has not been pressed.
      this.#due = [];
      this.#press &&= this.#pushed === "ptt" ? undefined : {};
      this.#pushed = undefined;
      this.#owner.ptt(false, atMs);
    }
    this.catchUp(atMs);
  }

  /** Does what is due, before the screen that it causes is seen. */
  catchUp(nowMs: number): void {
    while ((this.#due[0]?.atMs ?? Infinity) <= nowMs + EARLY_MS) {
      const next = this.#due.shift();
      next?.act(Math.min(next.atMs, nowMs));
    }
  }

  #gesture(gesture: GestureName, atMs: number): void {
    const intent = this.#menu() ? undefined : GESTURES[gesture];
    if (intent) {
      this.#at(atMs + gestureMs(this.#model, gesture), (dueMs) => this.#owner.mean(intent, dueMs));
    } else if (this.#model.screen && !this.#isLocked()) {
      let startMs = atMs;
      for (const [button, forMs] of gesturesOf(this.#model)[gesture] ?? []) {
        this.#push(button, startMs, forMs);
        startMs += forMs + BETWEEN_PUSHES_MS;
      }
    }
  }

  #push(button: ButtonName, atMs: number, forMs: number): void {
    this.#at(atMs, (downMs) => {
      this.#pushed = button;
      this.#down(button, downMs);
    });
    this.#at(atMs + forMs, (upMs) => {
      this.#pushed = undefined;
      this.#up(button, upMs);
    });
  }

  #down(button: ButtonName, atMs: number): void {
    if (this.#isLocked() || (this.#press && (button === "ptt" || this.#model.pttKind))) return;
    if (button === "menu") this.#choose(atMs);
    else if (button === "ptt") this.#pttDown(atMs);
    else this.#arrowDown(atMs);
  }

  /** An arrow sets the volume outside the menu, which a call may close before the touch is seen. */
  #arrowDown(atMs: number): void {
    const setVolume = (): void => {
      if (!this.#menu()) this.#owner.mean({ do: "other-volume" }, atMs);
    };
    if (this.#menu()) this.#at(atMs + TOUCH_MS, setVolume);
    else setVolume();
  }

  #pttDown(atMs: number): void {
    const press = {};
    this.#press = press;
    const ifHeld = (forMs: number, act: (atMs: number) => void): void =>
      this.#at(atMs + forMs, (dueMs) => this.#press === press && act(dueMs));
    if (this.#model.pttKind !== "only") this.#owner.ptt(true, atMs);
    else if (this.#menu()) ifHeld(CHOOSE_MS, (dueMs) => this.#choose(dueMs));
    else ifHeld(ONLY_BUTTON_MS, (dueMs) => this.#owner.ptt(true, dueMs));
  }

  #up(button: ButtonName, atMs: number): void {
    if (button !== "ptt") return;
    this.#press = undefined;
    this.#owner.ptt(false, atMs);
  }

  #choose(atMs: number): void {
    const menu = this.#menu();
    const intent = menu && intentOf(menu);
    if (intent) this.#owner.mean(intent, atMs);
  }

  #at(atMs: number, act: (atMs: number) => void): void {
    this.#due = [...this.#due, { atMs, act }].sort((a, b) => a.atMs - b.atMs);
  }

  #menu(): MenuView | undefined {
    return this.#owner.screen()?.menu;
  }

  #isLocked(): boolean {
    const screen = this.#owner.screen();
    return screen !== undefined && [screen.headline, ...screen.badges].includes("LOCKED");
  }
}

function intentOf({ title, items, selected }: MenuView): Intent | undefined {
  const label = items[selected] ?? "Back";
  if (title === "Menu" || label === "Back") return MENU_ITEMS[label];
  if (title === "Group") return { do: "select", group: label };
  return title === "Call" ? { do: "call", user: label } : { do: "other-volume" };
}
