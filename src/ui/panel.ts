import type { Board } from "../../hal/ports/board.js";
import type { Alarm } from "../../hal/ports/clock.js";
import type { Screen } from "../../hal/ports/display.js";
import type { Light } from "../../hal/ports/indicator.js";
import type { Command } from "../command.js";
import { mayDeclare } from "../floor/rank.js";
import type { Settings } from "../settings.js";
import type { Alert } from "../voice/tones.js";
import { alertFor } from "./alerts.js";
import { Controls } from "./controls.js";
import { Gauges } from "./gauges.js";
import { answerTo, type Gesture } from "./gestures.js";
import type { Key } from "./keys.js";
import { lightOf } from "./lights.js";
import { Menu } from "./menu.js";
import { askingToHold, locked } from "./prompts.js";
import { screenOf } from "./screen.js";
import { hasCallEnded, type Status, showsInCall, showsOf } from "./status.js";

const MENU_TIMEOUT_MS = 10000;
const NOTICE_MS = 2500;
/** A change of talker can come as Floor Idle, then Floor Taken. That must not flash the screen. */
const LINGER_MS = 30;

export interface PanelEvents {
  touched?(): void;
  ptt(down: boolean): void;
  perform(command: Command): void;
  alert(alert: Alert): void;
  lowBattery(percent: number | undefined): void;
}

/** The front of the handset: buttons in; screen, light and alerts out. */
export class Panel {
  readonly #board: Board;
  readonly #events: PanelEvents;
  readonly #settings: Settings;
  readonly #menu: Menu;
  readonly #controls: Controls;
  readonly #gauges: Gauges;
  readonly #alarm: Alarm;
  #status: Status;
  #lingersUntilMs = 0;
  #notice: string | undefined;
  #noticeEndsAtMs = Infinity;
  #menuClosesAtMs = Infinity;
  #light: Light | undefined;
  #shown = "";

  constructor(board: Board, settings: Settings, status: Status, events: PanelEvents) {
    this.#board = board;
    this.#events = events;
    this.#status = status;
    this.#settings = settings;
    this.#menu = new Menu(settings, board.buttons.ptt.kind === "touch");
    this.#gauges = new Gauges(board, {
      changed: () => this.#refresh(),
      lowBattery: (percent) => events.lowBattery(percent),
      warn: () => {
        // The tone would cover a talker, or go out with this user's own voice.
        const isQuiet = showsInCall(this.#status) === "idle";
        if (isQuiet) events.alert("low-battery");
        return isQuiet;
      },
    });
    this.#alarm = board.clock.alarm(() => this.#refresh());
    this.#controls = new Controls(board, {
      touched: events.touched,
      ptt: (down) => {
        this.#menu.close();
        events.ptt(down);
        this.#refreshSoon();
      },
      key: (key) => this.#key(key),
      gesture: (gesture) => this.#gesture(gesture),
      isInMenu: () => this.#menu.isOpen,
    });
  }

  get isInMenu(): boolean {
    return this.#menu.isOpen;
  }

  /** It shows something that will go by itself, and that the user may be reading. */
  get isInUse(): boolean {
    return this.#menu.isOpen || this.#notice !== undefined;
  }

  get lock(): { isOn: boolean } {
    return this.#controls.lock;
  }

  show(status: Status): void {
    const alert = alertFor(this.#status, status);
    const fellSilent = showsOf(status) === "idle" && showsOf(this.#status) === "listening";
    if (fellSilent) this.#lingersUntilMs = this.#board.clock.nowMs() + LINGER_MS;
    const hasEnded = hasCallEnded(this.#status, status);
    // The menu would hide what the user must see.
    if (alert === "emergency" || hasEnded) this.#menu.close();
    else this.#menu.follow(this.#status, status);
    this.#status = status;
    if (alert !== undefined) this.#events.alert(alert);
    if (hasEnded) this.notify("Call ended");
    else this.#refreshSoon();
  }

  /** Puts a line on the screen for a moment. */
  notify(text: string): void {
    this.#notice = text;
    this.#noticeEndsAtMs = this.#board.clock.nowMs() + NOTICE_MS;
    this.#refreshSoon();
  }

  #key(key: Key): void {
    this.#menuClosesAtMs = this.#board.clock.nowMs() + MENU_TIMEOUT_MS;
    const choice = this.#menu.key(key, this.#status);
    if (choice?.do === "lock") this.#gesture("lock");
    else if (choice !== undefined) this.#events.perform(choice);
    this.#refreshSoon();
  }

  #gesture(gesture: Gesture): void {
    const { command, sound } = answerTo(gesture, this.#status, this.#settings);
    // Whoever declares an emergency wants to talk next.
    if (sound === "declared" || gesture === "lock" || gesture === "unlock") {
      this.#menu.close();
      this.#controls.lock.isOn = gesture === "lock";
    }
    if (command !== undefined) this.#events.perform(command);
    this.#events.alert(sound);
    this.#refreshSoon();
  }

  /** In a turn of its own, so that what changed it is not made longer by it. */
  #refreshSoon(): void {
    this.#alarm.set(this.#board.clock.nowMs());
  }

  #refresh(): void {
    const { clock, indicator } = this.#board;
    const display = this.#board.display ?? this.#board.observer;
    const nowMs = clock.nowMs();
    const status = this.#status;
    if (nowMs < this.#lingersUntilMs && showsOf(status) === "idle") {
      this.#alarm.set(this.#lingersUntilMs);
      return;
    }
    this.#expire(nowMs);

    const light = lightOf(status, this.#gauges.isBatteryLow);
    if (light !== this.#light) indicator?.show(light);
    this.#light = light;

    const screen = display && this.#screen(nowMs);
    const shown = JSON.stringify(screen);
    if (screen && shown !== this.#shown) display.show(screen);
    this.#shown = shown;

    const { request } = status;
    const nextSecondMs =
      request.state === "talking" && screen?.secondsLeft
        ? request.endsAtMs - 1000 * (screen.secondsLeft - 1)
        : Infinity;
    this.#alarm.set(Math.min(nextSecondMs, this.#noticeEndsAtMs, this.#menuClosesAtMs));
  }

  #screen(nowMs: number): Screen {
    const screen = screenOf(this.#status, {
      nowMs,
      notice: this.#notice,
      gauges: this.#gauges,
      menu: this.#menu.view(this.#status),
    });
    if (this.#controls.isDeclaring && mayDeclare(this.#settings.self, "emergency"))
      return askingToHold(screen);
    return this.#controls.lock.isOn ? locked(screen) : screen;
  }

  #expire(nowMs: number): void {
    if (nowMs >= this.#noticeEndsAtMs) {
      this.#notice = undefined;
      this.#noticeEndsAtMs = Infinity;
    }
    if (nowMs >= this.#menuClosesAtMs) {
      this.#menu.close();
      this.#menuClosesAtMs = Infinity;
    }
  }
}
