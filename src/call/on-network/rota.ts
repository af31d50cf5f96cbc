// All that a dozing handset says to the server: one exchange at a time, on each of its ports in turn.
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { CallList } from "./call-list.js";
import { FLOOR, VOICE } from "./keep-alives.js";
import type { Registration } from "./registration.js";

/** Less than the silence after which every release of the server probes a handset. */
const TURN_MS = 9000;
const SIP = 0;
/** A round takes less than the 30 s for which the most forgetful NATs keep a binding. */
const ROUND: readonly number[] = Object.freeze([SIP, FLOOR, VOICE]);
/** When the rota starts, the last keep-alives may be 5 s old, and the last SIP 20 s. */
const FIRST_TURN_MS = 4000;
/** By then an exchange that needed one repeat has had its answer. */
const DOUBT_AFTER_MS = 1000;

/** Something else that uses the SIP port, and so can stand in for a probe. */
export interface Errand {
  /** False if there is nothing to send. */
  run(): boolean;
  /** Whether the server failed to answer the last one at its first try. */
  hasFaltered(): boolean;
}

export class Rota {
  isOn = false;
  errand: Errand | undefined;
  readonly #clock: Clock;
  readonly #calls: CallList;
  readonly #registration: Registration;
  readonly #alarm: Alarm;
  readonly #doubt: Alarm;
  #turn = 0;
  #isOnErrand = false;

  constructor(clock: Clock, calls: CallList, registration: Registration) {
    this.#clock = clock;
    this.#calls = calls;
    this.#registration = registration;
    this.#alarm = clock.alarm(() => this.#take());
    this.#doubt = clock.alarm(() => {
      const isUnanswered = calls.present?.media?.keepAlives.allAnswered === false;
      if (isUnanswered || (this.#isOnErrand && this.errand?.hasFaltered())) registration.check();
    });
  }

  /** While it is on, it stands in for the usual probes and keep-alives. */
  setOn(isOn: boolean): void {
    this.isOn = isOn;
    this.#turn = 0;
    this.#alarm.set(isOn ? this.#clock.nowMs() + FIRST_TURN_MS : Infinity);
    this.#calls.setPaused(isOn);
    this.#registration.setPaused(isOn);
  }

  #take(): void {
    const [nowMs, registration] = [this.#clock.nowMs(), this.#registration];
    const port = ROUND[this.#turn++ % ROUND.length] as number;
    this.#alarm.set(nowMs + TURN_MS);
    this.#doubt.set(nowMs + DOUBT_AFTER_MS);
    this.#isOnErrand = false;
    if (!registration.registered) return;
    const isOther = this.#calls.agent.peer === "other";
    // Out of a call SIP takes every turn, unless it is already repeated for another make's sake.
    if (port !== SIP && (this.#calls.present || isOther)) {
      this.#calls.keepAliveOn(port);
      return;
    }
    // Another make echoes no keep-alive, so only the probe can tell that it has lost the call.
    const registers = !isOther && registration.refreshIfDueWithin(ROUND.length * TURN_MS);
    this.#isOnErrand = !registers && this.errand?.run() === true;
    if (!this.#isOnErrand) registration.check();
  }
}
