import type { Board } from "../../hal/ports/board.js";
import { BUTTON_NAMES, type ButtonName } from "../../hal/ports/buttons.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import { Contact } from "./contact.js";
import type { Gesture } from "./gestures.js";
import { CycleKey, type Key } from "./keys.js";
import { PocketLock } from "./pocket-lock.js";
import { Rhythm } from "./rhythm.js";

/** Neither steady pressure nor a rattle makes this. Making it again does not undo it. */
const EMERGENCY = "..-";
const LOCK = "-";
/** Without a screen. An emergency that breaks off after its taps must not change the group. */
const WITHOUT_SCREEN: Readonly<Record<string, Gesture>> = Object.freeze({
  ".": "say-group",
  "..": "hang-up",
  "...": "next-group",
  "-..": "end-emergency",
});
/** On a board's only button. */
const OPEN_MENU = "..";
/** An only button is PTT once it has been down for too long to be a tap, or a second tap. */
const FIRST_TAP_MS = 160;
const SECOND_TAP_MS = 300;

export interface ControlEvents {
  /** Comes first at every edge of any button, whatever that edge comes to mean. */
  touched?(): void;
  ptt(down: boolean): void;
  key(key: Key): void;
  gesture(gesture: Gesture): void;
  isInMenu(): boolean;
}

/** Turns whichever buttons a board has into PTT, keys and gestures. No gesture is ever PTT too. */
export class Controls {
  readonly lock = new PocketLock();
  readonly #clock: Clock;
  readonly #events: ControlEvents;
  readonly #hasScreen: boolean;
  readonly #isTouch: boolean;
  readonly #gestureButton: ButtonName;
  readonly #rhythm: Rhythm;
  readonly #cycle: CycleKey;
  readonly #notATap: Alarm;
  /** A press of an only button keeps its meaning, even if the menu opens or closes under it. */
  #onlyButtonIs: "undecided" | "ptt" | "cycle" = "undecided";
  /** Taps and holds are then the menu's own. */
  #runBeganInMenu = false;

  constructor({ buttons, clock, display }: Board, events: ControlEvents) {
    this.#clock = clock;
    this.#events = events;
    this.#hasScreen = display !== undefined;
    this.#isTouch = buttons.ptt.kind === "touch";
    const spare = buttons.menu ? "menu" : "cycle";
    this.#gestureButton = buttons.ptt.kind === "only" ? "ptt" : spare;
    this.#cycle = new CycleKey(clock, (key) => events.key(key));
    this.#rhythm = new Rhythm(clock, {
      held: (marks) => this.#held(marks),
      heldLong: (marks) => this.#heldLong(marks),
      ended: (marks) => {
        if (!this.#hasScreen) events.gesture(WITHOUT_SCREEN[marks] ?? "unknown");
        else if (this.#isEmergency(marks)) events.gesture("unknown");
      },
    });
    this.#notATap = clock.alarm(() => {
      this.#onlyButtonIs = "ptt";
      this.#rhythm.forget();
      events.ptt(true);
    });
    for (const name of BUTTON_NAMES) {
      const button = buttons[name];
      if (button) new Contact(button, clock, (down) => this.#edge(name, down));
    }
  }

  /** Whether an emergency will be declared if the button stays down. */
  get isDeclaring(): boolean {
    return this.#rhythm.isHeld && this.#isEmergency(this.#rhythm.marks);
  }

  #edge(name: ButtonName, down: boolean): void {
    this.#events.touched?.();
    if (name === this.#gestureButton) this.#gestureEdge(down);
    // A press of PTT just after a change of group must go to the new one.
    else if (down) this.#rhythm.end();

    if (this.lock.isOn) {
      if (down && this.lock.opens(name, this.#clock.nowMs())) this.#events.gesture("unlock");
    } else if (name === "ptt") {
      if (name === this.#gestureButton) this.#onlyButtonEdge(down);
      else this.#events.ptt(down);
    } else if (this.#hasScreen || name !== this.#gestureButton) {
      if (name === "cycle") this.#cycle.edge(down);
      else if (down) this.#events.key(name);
    }
  }

  #gestureEdge(down: boolean): void {
    const rhythm = this.#rhythm;
    if (down && rhythm.marks === "") this.#runBeganInMenu = this.#events.isInMenu();
    rhythm.edge(down);
    // With a screen, no gesture goes on after a hold, so the next one may begin at once.
    if (!down && this.#hasScreen && rhythm.marks.endsWith("-")) rhythm.end();
  }

  #onlyButtonEdge(down: boolean): void {
    const { marks } = this.#rhythm;
    // An emergency's hold must not become PTT if the menu that its taps opened has been closed.
    const isKey = this.#events.isInMenu() || marks === OPEN_MENU;
    if (down) this.#onlyButtonIs = isKey ? "cycle" : "undecided";
    const waits = down && this.#onlyButtonIs === "undecided";
    const tapMs = marks === "" ? FIRST_TAP_MS : SECOND_TAP_MS;
    this.#notATap.set(waits ? this.#clock.nowMs() + tapMs : Infinity);
    if (this.#onlyButtonIs === "cycle") this.#cycle.edge(down);
    else if (this.#onlyButtonIs === "ptt") this.#events.ptt(false);
    else if (!down && marks === OPEN_MENU) this.#events.key("next");
  }

  #held(marks: string): void {
    if (!this.#isEmergency(marks)) return;
    this.#cycle.defer("menu");
    this.#events.gesture("emergency-warning");
  }

  #heldLong(marks: string): void {
    if (this.#isEmergency(marks)) {
      this.#rhythm.forget();
      this.#cycle.defer(undefined);
      this.#events.gesture("emergency");
    } else if (marks === LOCK && this.#isTouch && !this.lock.isOn && !this.#runBeganInMenu) {
      this.#events.gesture("lock");
    }
  }

  /** Without a menu, presses before the gesture can mean nothing else, and are forgiven. */
  #isEmergency(marks: string): boolean {
    if (!this.#hasScreen) return marks.endsWith(EMERGENCY);
    return marks === EMERGENCY && !this.#runBeganInMenu;
  }
}
