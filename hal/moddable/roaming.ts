import type { Alarm, Clock } from "../ports/clock.js";
import type { WifiNetwork } from "../provisioning.js";
import type { Sighting, WifiScanner } from "./wifi-scanner.js";

/** Below this a better access point is looked for, and one that is this much stronger is taken. */
const WEAK_DBM = -70;
const BETTER_DB = 8;
/** An answer often follows a transmission, so the radio stays on its channel for this long. */
const QUIET_MS = 2000;
const LAST_CHANNEL = 13;
/** The time on the home channel between two others, in which held packets come. */
const AT_HOME_MS = 150;
/** A search that finds nothing is repeated more and more slowly, unless the signal falls. */
const FIRST_PAUSE_MS = 10_000;
const LONGEST_PAUSE_MS = 80_000;
const FALL_DB = 4;
/** Talk may hold a search up, and the user may have walked on meanwhile. */
const STALE_MS = 15_000;
const SHUN_MS = 300_000;

/** Decides when to leave an access point that still works. It searches a channel at a time. */
export class Roaming {
  readonly #clock: Clock;
  readonly #scanner: WifiScanner;
  readonly #onBetter: (better: Sighting, fromDbm: number) => void;
  readonly #alarm: Alarm;
  readonly #shunnedUntilMs = new Map<WifiNetwork, number>();
  #quietAtMs = 0;
  /** Smoothed. Undefined while the link is down. */
  #signalDbm: number | undefined;
  /** The next channel of the search in hand, and the best that it has found. */
  #search: { channel: number; best?: Sighting; bestAtMs: number } | undefined;
  #homeUntilMs = 0;
  #searchAtMs = 0;
  #searchedAtDbm = 0;
  #pauseMs = FIRST_PAUSE_MS;

  constructor(
    clock: Clock,
    scanner: WifiScanner,
    onBetter: (better: Sighting, fromDbm: number) => void,
  ) {
    this.#clock = clock;
    this.#scanner = scanner;
    this.#onBetter = onBetter;
    this.#alarm = clock.alarm(() => this.#step());
  }

  setBusy(isBusy: boolean): void {
    if (isBusy) this.#quietAtMs = Infinity;
    else if (this.#quietAtMs === Infinity) this.#quietAtMs = this.#clock.nowMs() + QUIET_MS;
  }

  /** A network that was heard and would not take this handset is not worth a working link. */
  setShunned(network: WifiNetwork, isShunned: boolean): void {
    this.#shunnedUntilMs.set(network, isShunned ? this.#clock.nowMs() + SHUN_MS : 0);
  }

  /** Call it about once a second, with undefined while the link is down. */
  measure(dbm: number | undefined): void {
    const signalDbm = dbm === undefined ? undefined : ((this.#signalDbm ?? dbm) + dbm) / 2;
    this.#signalDbm = signalDbm;
    if (signalDbm === undefined || signalDbm >= WEAK_DBM) {
      this.#search = undefined;
      if (signalDbm !== undefined) this.#pauseMs = FIRST_PAUSE_MS;
      return;
    }
    const isDue =
      this.#clock.nowMs() >= this.#searchAtMs || signalDbm <= this.#searchedAtDbm - FALL_DB;
    if (isDue) this.#search ??= { channel: 1, bestAtMs: 0 };
    this.#step();
  }

  #step(): void {
    const [search, signalDbm, nowMs] = [this.#search, this.#signalDbm, this.#clock.nowMs()];
    if (!search || signalDbm === undefined || nowMs < this.#quietAtMs) return;
    if (this.#scanner.isScanning || nowMs < this.#homeUntilMs) return;
    if (search.channel <= LAST_CHANNEL) {
      this.#scanner.scan(search.channel++, (sightings) => {
        const doneAtMs = this.#clock.nowMs();
        const found = sightings.find(
          (it) => doneAtMs >= (this.#shunnedUntilMs.get(it.network) ?? 0),
        );
        if (found && found.heard.RSSI > (search.best?.heard.RSSI ?? -Infinity)) {
          [search.best, search.bestAtMs] = [found, doneAtMs];
        }
        this.#homeUntilMs = doneAtMs + AT_HOME_MS;
        this.#alarm.set(this.#homeUntilMs);
      });
      return;
    }
    const { best, bestAtMs } = search;
    this.#search = undefined;
    if (best && nowMs > bestAtMs + STALE_MS) return;
    this.#searchAtMs = nowMs + this.#pauseMs;
    this.#searchedAtDbm = signalDbm;
    this.#pauseMs = Math.min(2 * this.#pauseMs, LONGEST_PAUSE_MS);
    if (best && best.heard.RSSI >= signalDbm + BETTER_DB) this.#onBetter(best, signalDbm);
  }
}
