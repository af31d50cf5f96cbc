import type { TimerOverrides } from "../../settings.js";
import {
  ackOf,
  type FloorMessage,
  INDICATOR,
  isDual,
  POSITION_NOT_DISCLOSED,
  SOURCE,
} from "../../wire/floor-message.js";
import type { FloorMachine, FloorOutput, Request, Talker } from "../machine.js";
import { type CallType, callTypeOf, indicatorOf } from "../rank.js";
import {
  PARTICIPANT_TIMERS,
  STANDARD_PARTICIPANT_TIMERS,
  type Timers,
  timersFrom,
} from "../timers.js";
import { RoundTrip } from "./round-trip.js";
import { type Actions, STATES, type StateName } from "./states.js";
import { Talkers } from "./talkers.js";
import { Transmission } from "./transmission.js";

/** For this long, an answer may be to an earlier request. */
const STALE_ANSWER_MS = 1000;

/** What call set-up has settled. */
export interface FloorTerms {
  readonly ssrc: number;
  readonly priority: number;
  readonly roundTripMs: number | undefined;
  /** The arbiter is Keyup's: it repeats what is true, acknowledges, and leaves SSRCs alone. */
  readonly repeatsGrant: boolean;
}

/** The on-network floor participant. states.ts says what each event does; this carries it out. */
export class OnNetworkFloor implements FloorMachine, Actions {
  readonly standard: boolean;
  isOverruled = false;
  readonly #terms: FloorTerms;
  readonly #uri: string | undefined;
  readonly #timers: Timers<typeof PARTICIPANT_TIMERS>;
  readonly #output: FloorOutput;
  readonly #talkers: Talkers;
  readonly #roundTrip: RoundTrip;
  #state: StateName = "Start-stop";
  #request: Request = { state: "none" };
  #callType: CallType = "normal";
  /** How many more times a press may ask again, until an answer shows its call type. */
  #asksLeft = 0;
  #wantedAtMs = 0;
  #transmission: Transmission | undefined;
  /** The last grant was that of an overriding talker. */
  #overrides = false;
  #voiceSsrc: number | undefined;
  /** The time of the event in hand. */
  #nowMs = 0;
  /** No state runs more than one timer and one counter. */
  #timerMs = Infinity;
  #tries = 0;
  #enteredAtMs = 0;

  /** @param uri The user's, by which a Floor Taken that comes back to its talker is known. */
  constructor(terms: FloorTerms, timers: TimerOverrides, output: FloorOutput, uri?: string) {
    this.standard = !terms.repeatsGrant;
    this.#terms = terms;
    this.#uri = uri;
    const defaults = this.standard ? STANDARD_PARTICIPANT_TIMERS : PARTICIPANT_TIMERS;
    this.#timers = timersFrom<Timers<typeof PARTICIPANT_TIMERS>>(defaults, timers);
    this.#output = output;
    this.#talkers = new Talkers(this.#timers.T103, this.standard);
    this.#roundTrip = new RoundTrip(terms.roundTripMs);
  }

  get state(): StateName {
    return this.#state;
  }

  get request(): Request {
    return this.#request;
  }

  get talker(): Talker | undefined {
    return this.#talkers.ordinary;
  }

  get overriding(): Talker | undefined {
    return this.#talkers.overriding;
  }

  get voiceSsrc(): number | undefined {
    return this.#voiceSsrc;
  }

  get overrides(): boolean {
    return this.#overrides;
  }

  get mayRequest(): boolean {
    return this.#talkers.mayRequest;
  }

  get deadlineMs(): number {
    return this.#isInCall() ? Math.min(this.#timerMs, this.#talkers.deadlineMs) : Infinity;
  }

  /** The call is up. */
  open(): this {
    this.enterNoPermission();
    return this;
  }

  /** The call is ending. A press is given up with one Floor Release, and nothing more is sent. */
  close(): void {
    STATES[this.#state].released?.(this);
    this.#enter("Releasing");
    this.indicate({ state: "none" });
  }

  press(callType: CallType, nowMs: number): void {
    if (!this.#isInCall() || this.#request.state !== "none") return;
    this.#nowMs = nowMs;
    this.#want(callType);
    this.indicate({ state: "requesting" });
    STATES[this.#state].pressed?.(this);
  }

  setCallType(callType: CallType, nowMs: number): void {
    this.#nowMs = nowMs;
    this.isOverruled = false;
    this.#want(callType);
    STATES[this.#state].callTypeChanged?.(this);
    this.#output.changed();
  }

  release(nowMs: number): void {
    this.#nowMs = nowMs;
    this.indicate({ state: "none" });
    STATES[this.#state].released?.(this);
  }

  receive(message: FloorMessage, nowMs: number): void {
    if (!this.#isInCall()) return;
    this.#nowMs = nowMs;
    if (message.ackRequired)
      this.#output.send(ackOf(message, this.#terms.ssrc, SOURCE.participant));
    if (message.type !== "taken" && message.type !== "idle") {
      STATES[this.#state][message.type]?.(this, message);
    } else if (!this.#isAboutSelf(message)) {
      const isNews = this.#talkers.receive(message, nowMs);
      if (isNews && this.standard) STATES[this.#state][message.type]?.(this, message);
      this.#output.changed();
    }
  }

  voice(ssrc: number, nowMs: number): void {
    if (this.#talkers.voice(ssrc, nowMs, this.#transmission !== undefined)) this.#output.changed();
    if (!this.standard || ssrc === (this.#voiceSsrc ?? this.#terms.ssrc)) return;
    const state = this.#state;
    this.#nowMs = nowMs;
    STATES[state].voice?.(this);
    if (this.#state !== state) this.#output.changed();
  }

  tick(nowMs: number): void {
    if (nowMs < this.deadlineMs) return;
    this.#nowMs = nowMs;
    this.#talkers.tick(nowMs);
    if (nowMs >= this.#timerMs) STATES[this.#state].expired?.(this);
    this.#output.changed();
  }

  indicate(request: Request): void {
    if (this.#state === "U: pending Request" && isAnswer(request)) {
      this.#roundTrip.answered(this.#nowMs - this.#enteredAtMs, this.#tries);
    }
    this.#request = request;
    this.#output.changed();
  }

  enterNoPermission(): void {
    this.#enter("U: has no permission");
  }

  enterPendingRequest(): void {
    this.#overrides = false;
    this.#enter("U: pending Request");
    this.repeat();
  }

  enterQueued(info: FloorMessage): void {
    const position = info.queueInfo?.position;
    const disclosed = position !== POSITION_NOT_DISCLOSED && position !== 0;
    this.indicate({ state: "queued", position: disclosed ? position : undefined });
    // The polls keep their pace however slow the answers, since they show that the user is there.
    const pollAtMs = this.#state === "U: queued" ? this.#timerMs : this.#nowMs + this.#timers.T104;
    this.#enter("U: queued");
    this.#timerMs = pollAtMs;
    this.#checkCallType(info);
  }

  enterHasPermission(granted: FloorMessage): void {
    const nowMs = this.#nowMs;
    let transmission = this.#transmission;
    if (transmission === undefined) {
      transmission = new Transmission(
        nowMs,
        this.#terms.repeatsGrant ? this.#timers.grantLapse : 0,
      );
      if (!isDual(granted)) this.#talkers.granted(true, nowMs);
    }
    this.#overrides = isDual(granted);
    this.#voiceSsrc = granted.subjectSsrc ?? (this.#transmission && this.#voiceSsrc);
    this.#talkers.granted(this.#overrides, nowMs);
    transmission.granted(granted, nowMs);
    const status = transmission.statusAt(nowMs);
    // An end that is already due is left to the timer, which also releases the floor.
    if (status.state === "talking") this.indicate(status);
    this.#enter("U: has permission");
    this.#transmission = transmission;
    this.#timerMs = transmission.nextChangeMs(nowMs);
    this.#checkCallType(granted);
  }

  askAgain(): void {
    const { ssrc, priority } = this.#terms;
    this.#output.send({ type: "request", ssrc, priority, indicator: indicatorOf(this.#callType) });
  }

  enterPendingRelease(): void {
    this.#enter("U: pending Release");
    this.repeat();
  }

  endOverride(): void {
    this.#overrides = false;
  }

  resetCounter(): void {
    this.#tries = 0;
  }

  hurry(): void {
    this.#timerMs = Math.max(this.#enteredAtMs + this.#roundTrip.waitMs(1), this.#nowMs);
  }

  repeat(): boolean {
    const { ssrc, priority } = this.#terms;
    const { T100, C100, T101, C101, T104, C104 } = this.#timers;
    const indicator = indicatorOf(this.#callType) | (this.#overrides ? INDICATOR.dual : 0);
    if (this.#state === "U: pending Request") {
      return this.#try({ type: "request", ssrc, priority, indicator }, T101, C101);
    }
    if (this.#state === "U: queued") {
      return this.#try({ type: "queue-position-request", ssrc }, T104, C104);
    }
    return this.#try({ type: "release", ssrc, ackRequired: true, indicator }, T100, C100);
  }

  checkTransmission(): Request | undefined {
    const transmission = this.#transmission as Transmission;
    const status = transmission.statusAt(this.#nowMs);
    if (status.state !== "talking") return status;
    this.indicate(status);
    this.#timerMs = transmission.nextChangeMs(this.#nowMs);
    return undefined;
  }

  #want(callType: CallType): void {
    this.#callType = callType;
    this.#asksLeft = this.isOverruled ? 0 : this.#timers.C101;
    this.#wantedAtMs = this.#nowMs;
  }

  /** Keyup's arbiter says in each answer which type it has ranked the press as. */
  #checkCallType(answer: FloorMessage): void {
    const differs = !this.standard && callTypeOf(answer) !== this.#callType;
    if (!differs) {
      this.isOverruled = false;
    } else if (this.#asksLeft > 0) {
      this.#asksLeft--;
      this.askAgain();
    } else if (this.#nowMs - this.#wantedAtMs >= STALE_ANSWER_MS) {
      this.isOverruled = this.#callType !== "normal";
    }
  }

  #try(message: FloorMessage, timerMs: number, maxTries: number): boolean {
    if (this.#tries >= maxTries) return false;
    this.#tries++;
    this.#timerMs = this.#nowMs + (timerMs || this.#roundTrip.waitMs(this.#tries));
    this.#output.send(message);
    return true;
  }

  #enter(state: StateName): void {
    this.#state = state;
    this.#enteredAtMs = this.#nowMs;
    this.#timerMs = Infinity;
    this.#tries = 0;
    this.#transmission = undefined;
  }

  #isAboutSelf({ subjectSsrc, grantedParty }: FloorMessage): boolean {
    if (this.standard && grantedParty !== undefined && this.#uri !== undefined) {
      return grantedParty === this.#uri;
    }
    return subjectSsrc === ((this.#transmission && this.#voiceSsrc) ?? this.#terms.ssrc);
  }

  #isInCall(): boolean {
    return this.#state !== "Start-stop" && this.#state !== "Releasing";
  }
}

function isAnswer({ state }: Request): boolean {
  return state === "talking" || state === "queued" || state === "denied";
}
