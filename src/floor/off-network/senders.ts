import { distance16 } from "../../wire/bytes.js";
import { MAX_QUEUED_USERS } from "../../wire/floor-codec.js";
import type { FloorMessage } from "../../wire/floor-message.js";
import { indexOfUri, type List } from "../../wire/stored-settings.js";
import { type Claim, claimOf, type FloorRules, type Member } from "../rank.js";

/** A full queue, its arbiter and a few more. */
const MAX_SENDERS = MAX_QUEUED_USERS + 8;
/** No message is this late. After a longer silence the sender's numbers may have gone round. */
const MAX_LATENESS_MS = 10000;

const MEMBER = 0;
const SEQUENCE = 1;
const INDICATOR = 2;
const ACTIVITY = 3;
const HEARD_AT = 4;
const FACTS = 5;
const UNKNOWN = -1;

const ACTIVITIES = Object.freeze(["asking", "talking", "done", "stranger"] as const);
/** What a handset's last message showed it to be doing. */
export type Activity = (typeof ACTIVITIES)[number];

/** What is known of the handsets heard lately, by SSRC. Its size does not grow with the group. */
export class Senders {
  readonly #members: List<Member>;
  readonly #rules: FloorRules;
  readonly #ssrcs = new Uint32Array(MAX_SENDERS);
  readonly #facts = new Int32Array(MAX_SENDERS * FACTS);
  #added = 0;

  constructor(members: List<Member>, rules: FloorRules) {
    this.#members = members;
    this.#rules = rules;
  }

  memberOf(ssrc: number): Member | undefined {
    const index = this.#fact(ssrc, MEMBER);
    return index === UNKNOWN ? undefined : this.#members.at(index);
  }

  activityOf(ssrc: number): Activity | undefined {
    return ACTIVITIES[this.#fact(ssrc, ACTIVITY)];
  }

  /** Whether it is another make of handset, which numbers no message and repeats no news. */
  isStandard(ssrc: number): boolean {
    return this.#rowOf(ssrc) >= 0 && this.#fact(ssrc, SEQUENCE) === UNKNOWN;
  }

  /** How long ago its last message came. */
  silentMs(ssrc: number, nowMs: number): number {
    return (nowMs - this.#fact(ssrc, HEARD_AT)) >>> 0;
  }

  /** The rank that it last asked or talked with, if it claimed all of its priority. */
  claimOf(ssrc: number): Claim | undefined {
    const member = this.memberOf(ssrc);
    return member && claimOf(member, ssrc, { indicator: this.indicatorOf(ssrc) }, this.#rules);
  }

  /** The Floor Indicator that it last asked or talked with. */
  indicatorOf(ssrc: number): number {
    return Math.max(this.#fact(ssrc, INDICATOR), 0);
  }

  /** Whether `message` is a duplicate, or was overtaken by a later one from its sender. */
  isStale({ ssrc, sequence }: FloorMessage, nowMs: number): boolean {
    const last = this.#fact(ssrc, SEQUENCE);
    if (sequence === undefined || last === UNKNOWN) return false;
    return this.silentMs(ssrc, nowMs) < MAX_LATENESS_MS && distance16(sequence, last) <= 0;
  }

  /** `member` is given when the message's Floor Indicator is its sender's own, as a grant's is not. */
  note(message: FloorMessage, activity: Activity, nowMs: number, member?: Member): void {
    const row = this.#rowOf(message.ssrc);
    const at = FACTS * (row < 0 ? this.#add(message.ssrc) : row);
    this.#facts[at + SEQUENCE] = message.sequence ?? UNKNOWN;
    this.#facts[at + ACTIVITY] = ACTIVITIES.indexOf(activity);
    this.#facts[at + HEARD_AT] = nowMs;
    if (member === undefined) return;
    this.#facts[at + MEMBER] = indexOfUri(this.#members, member.uri);
    if (message.indicator !== undefined) this.#facts[at + INDICATOR] = message.indicator;
  }

  clear(): void {
    this.#added = 0;
  }

  #fact(ssrc: number, fact: number): number {
    const row = this.#rowOf(ssrc);
    return row < 0 ? UNKNOWN : (this.#facts[FACTS * row + fact] as number);
  }

  #rowOf(ssrc: number): number {
    const row = this.#ssrcs.indexOf(ssrc);
    return row < this.#added ? row : -1;
  }

  /** The oldest row gives way. Whoever talks or waits is soon heard, and so added, again. */
  #add(ssrc: number): number {
    const row = this.#added++ % MAX_SENDERS;
    this.#ssrcs[row] = ssrc;
    this.#facts.fill(UNKNOWN, FACTS * row, FACTS * (row + 1));
    return row;
  }
}
