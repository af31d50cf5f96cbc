import type { OffNetworkGroup, TimerOverrides } from "../../settings.js";
import { MAX_QUEUED_USERS } from "../../wire/floor-codec.js";
import type { FloorFields, FloorMessageType } from "../../wire/floor-message.js";
import { itemWithUri, type List } from "../../wire/stored-settings.js";
import type { FloorOutput, Request } from "../machine.js";
import { RequestQueue } from "../queue.js";
import { type Claim, claimOf, type FloorRules, indicatorFor, type Member } from "../rank.js";
import { timersFrom } from "../timers.js";
import { Senders } from "./senders.js";
import type { Reactions, StateName } from "./state.js";
import { TalkerWatch } from "./talker-watch.js";
import { OFF_NETWORK_TIMERS, type OffNetworkTimers, timersFor } from "./timers.js";

export interface OffNetworkSetup {
  readonly self: Member;
  readonly ssrc: number;
  readonly group: OffNetworkGroup;
  readonly timers: TimerOverrides;
  /** Read at each event, so that the timers follow a link that changes. */
  readonly link?: { readonly roundTripMs: number | undefined };
}

export type State = Reactions<Floor>;

/** A request in the arbiter's queue. */
export interface Waiting extends Claim {
  readonly lapsesAtMs: number;
}

export const NO_REQUEST: Request = Object.freeze({ state: "none" });

/** All that the states know, and the steps that they all take in the same way. */
export class Floor {
  readonly rules: FloorRules;
  readonly members: List<Member>;
  readonly senders: Senders;
  readonly watch: TalkerWatch;
  /** Empty unless this handset is the arbiter. */
  readonly queue: RequestQueue<Waiting>;

  timers: OffNetworkTimers;
  /** The time of the event in hand. */
  nowMs = 0;
  stateName: StateName = "Start-stop";
  state: State;
  /** When the state began, its one timer, and its one counter. */
  sinceMs = 0;
  timerAtMs = Infinity;
  count = 0;

  /** This user's latest request, and what has become of it. */
  own: Claim;
  request = NO_REQUEST;
  /** Whether the group has been sent this request. */
  hasAsked = false;
  /** Whom this handset is granting the floor to, in `O: pending granted`. */
  grantee: Claim;
  /** The last of the others to ask for a silent channel, and when. */
  asker: Claim | undefined;
  askedAtMs = 0;
  /** When this handset last sent Floor Taken. */
  takenAtMs = 0;
  /** When anyone last took a silent channel. */
  idleTakenAtMs = -Infinity;
  /** When Floor Release is next repeated, whatever the state. */
  releaseAtMs = Infinity;

  readonly #states: Readonly<Record<StateName, State>>;
  readonly #output: FloorOutput;
  readonly #setTimers: OffNetworkTimers;
  readonly #link: OffNetworkSetup["link"];
  #roundTripMs = 0;
  #sequence = 0;
  #releasesLeft = 0;

  constructor(
    { self, ssrc, group, timers, link }: OffNetworkSetup,
    states: Readonly<Record<StateName, State>>,
    output: FloorOutput,
  ) {
    this.rules = group.rules;
    this.members = group.members;
    this.#setTimers = timersFrom(OFF_NETWORK_TIMERS, timers);
    this.timers = this.#setTimers;
    this.#link = link;
    this.senders = new Senders(group.members, group.rules);
    this.watch = new TalkerWatch(this.senders, this);
    this.queue = new RequestQueue(Math.min(group.rules.queueLimit, MAX_QUEUED_USERS));
    this.own = claimOf(self, ssrc, {}, group.rules);
    this.grantee = this.own;
    this.state = states[this.stateName];
    this.#states = states;
    this.#output = output;
  }

  /** An event begins. */
  at(nowMs: number): void {
    this.nowMs = nowMs;
    const roundTripMs = this.#link?.roundTripMs ?? 0;
    if (roundTripMs === this.#roundTripMs) return;
    this.#roundTripMs = roundTripMs;
    this.timers = timersFor(this.#setTimers, roundTripMs);
  }

  enter(name: StateName): void {
    this.stateName = name;
    this.state = this.#states[name];
    this.sinceMs = this.nowMs;
    this.timerAtMs = Infinity;
    this.count = 0;
    this.state.enter?.(this);
  }

  /** Goes to the state of a handset that wants nothing. */
  rest(): void {
    this.enter(this.watch.talker === undefined ? "O: silence" : "O: has no permission");
  }

  wait(delayMs: number): void {
    this.timerAtMs = this.nowMs + delayMs;
  }

  memberNamed(uri: string | undefined): Member | undefined {
    return itemWithUri(this.members, uri);
  }

  /**
   * Every message is numbered, so that its hearers can tell one that comes late. The numbers keep
   * up with the clock, so that a later machine in the same call goes on above this one's.
   */
  send(type: FloorMessageType, fields: FloorFields): void {
    this.#sequence = Math.max(this.#sequence + 1, this.nowMs);
    this.#output.send({ type, ssrc: this.own.ssrc, sequence: this.#sequence % 0x10000, ...fields });
  }

  /** Nothing answers a Floor Release, so it is sent a few times. */
  sendRelease(): void {
    this.#releasesLeft = this.timers.releaseCount;
    this.repeatRelease();
  }

  repeatRelease(): void {
    this.releaseAtMs = --this.#releasesLeft > 0 ? this.nowMs + this.timers.T205 : Infinity;
    const indicator = indicatorFor(this.own, this.rules);
    this.send("release", { userId: this.own.member.uri, indicator });
  }
}
