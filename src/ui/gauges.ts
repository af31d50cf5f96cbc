import { LOW_BATTERY_PERCENT } from "../../hal/ports/battery.js";
import type { Board } from "../../hal/ports/board.js";

const READ_EVERY_MS = 2000;
/** The user and the server are told as the charge falls to each of these. */
const WARN_AT_PERCENT: readonly number[] = Object.freeze([LOW_BATTERY_PERCENT, 10, 5]);
/** A gauge wavers, so a low battery stays low until it is well clear. */
const CHARGED_PERCENT = LOW_BATTERY_PERCENT + 5;
const REMIND_EVERY_MS = 300_000;
/** The weakest signal for two bars and for three, and how far it must pass one to gain that bar. */
const TWO_BARS_DBM = -75;
const THREE_BARS_DBM = -65;
const GAIN_DB = 3;

export interface GaugeEvents {
  /** A reading has changed. */
  changed(): void;
  /** The battery has become low or lower, or with undefined is low no more. */
  lowBattery(percent: number | undefined): void;
  /** Sounds the warning. False if this is no time for it, and it is then tried again. */
  warn(): boolean;
}

/** Watches the battery and the strength of the signal. */
export class Gauges {
  batteryPercent: number | undefined;
  bars: number | undefined;
  readonly #board: Board;
  readonly #events: GaugeEvents;
  /** How many of the warning levels the charge has fallen to. */
  #level = 0;
  #warnAtMs = Infinity;

  constructor(board: Board, events: GaugeEvents) {
    const { clock } = board;
    this.#board = board;
    this.#events = events;
    this.batteryPercent = board.battery?.percent();
    const alarm = clock.alarm(() => {
      alarm.set(clock.nowMs() + READ_EVERY_MS);
      this.#read(clock.nowMs());
    });
    alarm.set(clock.nowMs() + READ_EVERY_MS);
  }

  get isBatteryLow(): boolean {
    return this.#level > 0;
  }

  #read(nowMs: number): void {
    const percent = this.#board.battery?.percent();
    const bars = barsOf(this.#board.link.signalDbm?.(), this.bars);
    const level = percent === undefined ? this.#level : levelOf(percent, this.#level);
    const isNewLevel = level !== this.#level;
    const hasChanged = isNewLevel || percent !== this.batteryPercent || bars !== this.bars;
    this.batteryPercent = percent;
    this.bars = bars;
    this.#level = level;
    if (isNewLevel) {
      this.#warnAtMs = level > 0 ? nowMs : Infinity;
      this.#events.lowBattery(level > 0 ? percent : undefined);
    }
    if (nowMs >= this.#warnAtMs && this.#events.warn()) this.#warnAtMs = nowMs + REMIND_EVERY_MS;
    if (hasChanged) this.#events.changed();
  }
}

function levelOf(percent: number, before: number): number {
  if (percent >= CHARGED_PERCENT) return 0;
  return Math.max(before, WARN_AT_PERCENT.filter((limit) => percent <= limit).length);
}

function barsOf(signalDbm: number | undefined, before = 3): number | undefined {
  if (signalDbm === undefined) return undefined;
  if (signalDbm >= THREE_BARS_DBM + (before < 3 ? GAIN_DB : 0)) return 3;
  return signalDbm >= TWO_BARS_DBM + (before < 2 ? GAIN_DB : 0) ? 2 : 1;
}
