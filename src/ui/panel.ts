import type { Board } from "../../hal/ports/board.js";
import type { Alarm } from "../../hal/ports/clock.js";
import type { Light } from "../../hal/ports/indicator.js";
import type { Command } from "../command.js";
import type { Settings } from "../settings.js";
import type { Alert } from "../voice/tones.js";
import { alertFor } from "./alerts.js";
import { Contact } from "./contact.js";
import { type Key, watchKeys } from "./keys.js";
import { Menu } from "./menu.js";
import { lookOf, screenOf } from "./screen.js";
import { type Status, showsOf } from "./status.js";

const MENU_TIMEOUT_MS = 10000;
const NOTICE_MS = 2500;
/** A change of talker can come as Floor Idle, then Floor Taken. That must not flash the screen. */
const LINGER_MS = 30;
const BATTERY_POLL_MS = 30000;

export interface PanelEvents {
  ptt(down: boolean): void;
  perform(command: Command): void;
  alert(alert: Alert): void;
}

/** The front of the handset: buttons in; screen, light and alerts out. */
export class Panel {
  readonly #board: Board;
  readonly #events: PanelEvents;
  readonly #menu: Menu;
  readonly #alarm: Alarm;
  #status: Status;
  #lingersUntilMs = 0;
  #notice: string | undefined;
  #noticeEndsAtMs = Infinity;
  #menuClosesAtMs = Infinity;
  #batteryPercent: number | undefined;
  #batteryDueAtMs: number;
  #light: Light | undefined;
  #shown = "";

  constructor(board: Board, settings: Settings, status: Status, events: PanelEvents) {
    this.#board = board;
    this.#events = events;
    this.#status = status;
    this.#menu = new Menu(settings);
    this.#batteryDueAtMs = board.battery ? 0 : Infinity;
    this.#alarm = board.clock.alarm(() => this.#refresh());
    new Contact(board.buttons.ptt, board.clock, (down) => {
      this.#menu.close();
      events.ptt(down);
      this.#refresh();
    });
    watchKeys(board.buttons, board.clock, (key) => this.#key(key));
  }

  show(status: Status): void {
    const alert = alertFor(this.#status, status);
    const fellSilent = showsOf(this.#status) === "listening" && showsOf(status) === "idle";
    if (fellSilent) this.#lingersUntilMs = this.#board.clock.nowMs() + LINGER_MS;
    this.#status = status;
    if (alert !== undefined) this.#events.alert(alert);
    this.#refresh();
  }

  /** Puts a line on the screen for a moment. */
  notify(text: string): void {
    this.#notice = text;
    this.#noticeEndsAtMs = this.#board.clock.nowMs() + NOTICE_MS;
    this.#refresh();
  }

  #key(key: Key): void {
    this.#menuClosesAtMs = this.#board.clock.nowMs() + MENU_TIMEOUT_MS;
    const command = this.#menu.key(key, this.#status);
    if (command !== undefined) this.#events.perform(command);
    this.#refresh();
  }

  #refresh(): void {
    const { clock, display, indicator } = this.#board;
    const nowMs = clock.nowMs();
    const status = this.#status;
    if (nowMs < this.#lingersUntilMs && showsOf(status) === "idle") {
      this.#alarm.set(this.#lingersUntilMs);
      return;
    }
    this.#expire(nowMs);

    const { light } = lookOf(status);
    if (light !== this.#light) indicator?.show(light);
    this.#light = light;

    const screen = screenOf(status, {
      nowMs,
      notice: this.#notice,
      batteryPercent: this.#batteryPercent,
      menu: this.#menu.view(status),
    });
    const shown = JSON.stringify(screen);
    if (shown !== this.#shown) display?.show(screen);
    this.#shown = shown;

    const { request } = status;
    const nextSecondMs =
      request.state === "talking" && screen.secondsLeft
        ? request.endsAtMs - 1000 * (screen.secondsLeft - 1)
        : Infinity;
    this.#alarm.set(
      Math.min(nextSecondMs, this.#noticeEndsAtMs, this.#menuClosesAtMs, this.#batteryDueAtMs),
    );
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
    if (nowMs >= this.#batteryDueAtMs) {
      this.#batteryPercent = this.#board.battery?.percent();
      this.#batteryDueAtMs = nowMs + BATTERY_POLL_MS;
    }
  }
}
