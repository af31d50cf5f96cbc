// Off-network floor control (TS 24.380 7.2.3). Each state has a file of its own in states/.
import { DENY_CAUSE, type FloorMessage } from "../../wire/floor-message.js";
import type { FloorMachine, FloorOutput, Request, Talker } from "../machine.js";
import { type CallType, claimOf, indicatorOf } from "../rank.js";
import { dispatch } from "./dispatch.js";
import { Floor, NO_REQUEST, type OffNetworkSetup, type State } from "./floor.js";
import type { StateName } from "./state.js";
import { HAS_NO_PERMISSION } from "./states/has-no-permission.js";
import { HAS_PERMISSION } from "./states/has-permission.js";
import { PENDING_GRANTED } from "./states/pending-granted.js";
import { PENDING_REQUEST } from "./states/pending-request.js";
import { QUEUED } from "./states/queued.js";
import { SILENCE } from "./states/silence.js";
import { START_STOP } from "./states/start-stop.js";

export const STATES: Readonly<Record<StateName, State>> = Object.freeze({
  "Start-stop": START_STOP,
  "O: silence": SILENCE,
  "O: has no permission": HAS_NO_PERMISSION,
  "O: pending request": PENDING_REQUEST,
  "O: has permission": HAS_PERMISSION,
  "O: pending granted": PENDING_GRANTED,
  "O: queued": QUEUED,
});

export class OffNetworkFloor implements FloorMachine {
  readonly #floor: Floor;
  readonly #output: FloorOutput;
  /** What the handset was last told. */
  #request = NO_REQUEST;
  #talker: Talker | undefined;

  /** @param states Tests give a broken table, to show that their checks would notice. */
  constructor(setup: OffNetworkSetup, output: FloorOutput, nowMs: number, states = STATES) {
    this.#output = output;
    this.#floor = new Floor(setup, states, output);
    this.#floor.at(nowMs);
    this.#floor.enter("O: silence");
  }

  get state(): StateName {
    return this.#floor.stateName;
  }

  get request(): Request {
    return this.#request;
  }

  get talker(): Talker | undefined {
    return this.#talker;
  }

  /** There is no dual override without a server. */
  get overriding(): undefined {
    return undefined;
  }

  get deadlineMs(): number {
    const floor = this.#floor;
    return Math.min(floor.timerAtMs, floor.releaseAtMs, floor.watch.lostAtMs);
  }

  press(callType: CallType, nowMs: number): void {
    const floor = this.#floor;
    if (floor.request.state !== "none") return;
    const { member, ssrc } = floor.own;
    floor.at(nowMs);
    if (member.receiveOnly) {
      floor.request = { state: "denied", cause: DENY_CAUSE.receiveOnly };
    } else {
      floor.own = claimOf(member, ssrc, { indicator: indicatorOf(callType) }, floor.rules);
      floor.request = { state: "requesting" };
      floor.hasAsked = false;
      floor.releaseAtMs = Infinity;
      floor.state.press?.(floor);
    }
    this.#report();
  }

  setCallType(callType: CallType, nowMs: number): void {
    const floor = this.#floor;
    const { member, ssrc, rank } = floor.own;
    floor.nowMs = nowMs;
    floor.own = claimOf(member, ssrc, { indicator: indicatorOf(callType) }, floor.rules);
    if (floor.own.rank !== rank) floor.state.rankChanged?.(floor);
    this.#report();
  }

  release(nowMs: number): void {
    const floor = this.#floor;
    floor.at(nowMs);
    floor.request = NO_REQUEST;
    floor.state.release?.(floor);
    this.#report();
  }

  receive(message: FloorMessage, nowMs: number): void {
    this.#floor.at(nowMs);
    dispatch(this.#floor, message);
    this.#report();
  }

  voice(ssrc: number, nowMs: number): void {
    const floor = this.#floor;
    if (floor.watch.goesOn(ssrc, nowMs) || ssrc === floor.own.ssrc) return;
    floor.at(nowMs);
    floor.state.media?.(floor, ssrc);
    if (floor.watch.talker !== this.#talker) this.#report();
  }

  tick(nowMs: number): void {
    const floor = this.#floor;
    floor.at(nowMs);
    if (nowMs >= floor.releaseAtMs) floor.repeatRelease();
    if (nowMs >= floor.watch.lostAtMs) {
      floor.watch.clear();
      this.#report();
    }
    if (nowMs >= floor.timerAtMs) {
      floor.timerAtMs = Infinity;
      floor.state.timer?.(floor);
      this.#report();
    }
  }

  /** The others need not wait out a timer for one who leaves: talking, queued, or with a grant declined. */
  close(): void {
    const floor = this.#floor;
    this.release(floor.nowMs);
    const isGranting = floor.stateName === "O: pending granted";
    if (isGranting && floor.senders.activityOf(floor.grantee.ssrc) === "done") floor.sendRelease();
  }

  #report(): void {
    const floor = this.#floor;
    if (floor.watch.talker?.ssrc !== this.#talker?.ssrc) floor.state.talkerChanged?.(floor);
    if (floor.request === this.#request && floor.watch.talker === this.#talker) return;
    this.#request = floor.request;
    this.#talker = floor.watch.talker;
    this.#output.changed();
  }
}
