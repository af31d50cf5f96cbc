import type { Board } from "../hal/ports/board.js";
import type { Alarm } from "../hal/ports/clock.js";
import type { PowerState } from "../hal/ports/power.js";
import type { Rota } from "./call/on-network/rota.js";
import { isAtRest, othersUrgency, type Status } from "./ui/status.js";

/** Long enough to glance at the screen, and for most answers to find the handset still awake. */
const QUIET_SPELL_MS = 3000;

/** Saves power once nothing has happened for a while. Off-network the radio must go on listening. */
export class Doze {
  readonly #board: Board;
  readonly #rota: Rota | undefined;
  readonly #isInUse: () => boolean;
  readonly #alarm: Alarm;
  #state: PowerState = "awake";
  #status: Status | undefined;

  /** `isInUse` tells of what the status does not: a sound, or an open menu. */
  constructor(board: Board, rota: Rota | undefined, isInUse: () => boolean) {
    this.#board = board;
    this.#rota = rota;
    this.#isInUse = isInUse;
    this.#alarm = board.clock.alarm(() => this.#spellEnded());
  }

  /** Wakes the handset, and starts the quiet spell again. */
  stir(): void {
    this.#alarm.set(this.#board.clock.nowMs() + QUIET_SPELL_MS);
    this.#enter("awake");
  }

  /** Call it after every change of the handset's state. */
  follow(status: Status): void {
    const before = this.#status;
    this.#status = status;
    const isSame =
      before?.call === status.call &&
      before?.service === status.service &&
      before.offNetwork === status.offNetwork;
    if (!isSame || needsUser(before) || needsUser(status)) this.stir();
  }

  #spellEnded(): void {
    const status = this.#status as Status;
    // The end of what needs the user starts another spell.
    if (needsUser(status)) return;
    if (this.#isInUse()) this.stir();
    else this.#enter(status.offNetwork ? "resting" : "dozing");
  }

  #enter(state: PowerState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.#board.power?.set(state);
    this.#rota?.setOn(state !== "awake");
  }
}

/** An urgent call, this user's own or another's, keeps the screen lit for as long as it lasts. */
function needsUser(status: Status): boolean {
  return !isAtRest(status) || status.callType !== "normal" || othersUrgency(status) !== undefined;
}
