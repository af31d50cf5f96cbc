// Basic call control and call type control for one group (TS 24.379 10.2.2 and 10.2.3).
import type { Random } from "../../../hal/ports/random.js";
import type { OffNetworkTimers } from "../../floor/off-network/timers.js";
import type { CallType } from "../../floor/rank.js";
import {
  type Announcement,
  type CallMessage,
  MAX_TIME_S,
  type UrgencyEnd,
} from "../../wire/off-network-call.js";
import { isSameCall, precedence, urgencyOf } from "./precedence.js";

/** The start time of a handset with no date. Any call with a real one is older, and wins a merge. */
const UNKNOWN_START_S = 0xffffffff;
/** An answer is sent at a random moment within this time, unless another member's comes first. */
const ANSWER_WITHIN_MS = 83;
const MIN_REFRESH_MS = 1000;

export interface GroupCallSetup {
  readonly groupId: string;
  readonly userId: string;
  readonly sdp: string;
  readonly timers: OffNetworkTimers;
  readonly random: Random;
  send(message: CallMessage): void;
}

/** It does no I/O and reads no clock. Nothing is sent until `probe`. */
export class GroupCall {
  readonly #setup: GroupCallSetup;
  /** Undefined in `S2: waiting for call announcement`; set in `S3: part of ongoing call`. */
  #call: Announcement | undefined;
  /** When the last change of type was made or heard. */
  #changedAtMs = 0;
  /** TFG3 in S2; TFG2 or TFG11 in S3. */
  #sendAtMs = Infinity;
  /** TFG1 in S2; TFG13 in S3. */
  #expiresAtMs = Infinity;
  #wasProbed = false;
  #mustSpeak = false;
  /** Our own change of type, which is repeated whatever the others announce. */
  #repeatsLeft = 0;
  #end: UrgencyEnd["type"] | undefined;
  #wanted: CallType = "normal";
  /** False after a restart, so that a flat battery does not call off its own user's emergency. */
  #mayEnd = false;

  constructor(setup: GroupCallSetup) {
    this.#setup = setup;
  }

  get call(): Announcement | undefined {
    return this.#call;
  }

  get deadlineMs(): number {
    return Math.min(this.#sendAtMs, this.#expiresAtMs);
  }

  /** The type of this user's own calls. The group's call is at least as urgent. */
  want(callType: CallType, nowMs: number): void {
    this.#mayEnd ||= urgencyOf(callType) < urgencyOf(this.#wanted);
    this.#wanted = callType;
    this.#assertType(nowMs);
  }

  /** Looks for the group's call. One that we were in is announced too, and merges if it must. */
  probe(nowMs: number): void {
    if (this.#call === undefined) this.#expiresAtMs = nowMs + this.#setup.timers.TFG1;
    this.#sendProbe(nowMs);
  }

  receive(message: CallMessage, nowMs: number): void {
    const call = this.#call;
    if (message.type === "announcement") {
      this.#hear(message, nowMs);
    } else if (call === undefined || message.type === "accept") {
      return;
    } else if (message.type === "probe") {
      this.#wasProbed = true;
      this.#announceSoon(nowMs);
    } else if (message.type === endOf(call.callType) && isSameCall(message, call)) {
      const { changedAtS, changedBy } = message;
      if (changedAtS < call.changedAtS) return;
      this.#adopt({ ...call, callType: "normal", changedAtS, changedBy }, nowMs);
    }
    this.#assertType(nowMs);
  }

  /** Announces the call at a random moment soon, whoever else does. */
  speakUp(nowMs: number): void {
    if (this.#call === undefined) return;
    this.#mustSpeak = true;
    this.#announceSoon(nowMs);
  }

  tick(nowMs: number): void {
    const call = this.#call;
    if (nowMs >= this.#expiresAtMs) {
      if (call === undefined) this.#start(nowMs);
      else if (call.callType === this.#wanted) this.#change(call, this.#wanted, nowMs);
      else this.#lapse(call, nowMs);
    }
    if (nowMs < this.#sendAtMs) return;
    if (this.#call === undefined) this.#sendProbe(nowMs);
    else this.#announce(this.#call, nowMs);
  }

  #sendProbe(nowMs: number): void {
    this.#sendAtMs = nowMs + this.#setup.timers.TFG3;
    this.#setup.send({ type: "probe", groupId: this.#setup.groupId });
  }

  #start(nowMs: number): void {
    const { groupId, userId, sdp, timers, random } = this.#setup;
    const call: Announcement = {
      type: "announcement",
      groupId,
      callId: random.uint32() >>> 16,
      callType: this.#wanted,
      refreshMs: Math.min(timers.TFG2, 0xffff),
      startedAtS: UNKNOWN_START_S,
      changedAtS: 0,
      sdp,
      originator: userId,
      changedBy: userId,
      confirm: false,
      probeResponse: false,
    };
    this.#adopt(call, nowMs);
    if (call.callType !== "normal") this.#repeatsLeft = timers.CFG11;
    this.#sendAtMs = nowMs;
  }

  #hear(theirs: Announcement, nowMs: number): void {
    const isJoining = this.#call === undefined;
    const order = this.#call === undefined ? 1 : precedence(theirs, this.#call);
    if (order < 0) {
      this.#announceSoon(nowMs);
      return;
    }
    if (order > 0) this.#adopt(theirs, nowMs);
    if (theirs.probeResponse) this.#wasProbed = false;
    const isSpared = !this.#wasProbed && !this.#mustSpeak && this.#repeatsLeft === 0;
    if (isSpared) this.#awaitRefresh(theirs, nowMs);
    if (!isJoining || !theirs.confirm) return;
    const { groupId, callId, callType } = theirs;
    this.#setup.send({ type: "accept", groupId, callId, callType, sender: this.#setup.userId });
  }

  #adopt(call: Announcement, nowMs: number): void {
    const { userId, timers } = this.#setup;
    this.#call = call;
    this.#changedAtMs = nowMs;
    this.#repeatsLeft = 0;
    this.#end = undefined;
    // Whoever is still in the emergency renews it well before the others would let it lapse.
    const isOurs = call.changedBy === userId && call.callType === this.#wanted;
    const lastsMs = isOurs ? Math.ceil(timers.TFG13 / 2) : timers.TFG13;
    this.#expiresAtMs = call.callType === "normal" ? Infinity : nowMs + lastsMs;
  }

  /** Anyone may make the call more urgent. Only the user who did may make it less so. */
  #assertType(nowMs: number): void {
    const call = this.#call;
    if (call === undefined) return;
    const rise = urgencyOf(this.#wanted) - urgencyOf(call.callType);
    const mayLower = this.#mayEnd && call.changedBy === this.#setup.userId;
    if (rise > 0 || (rise < 0 && mayLower)) this.#change(call, this.#wanted, nowMs);
  }

  #change(call: Announcement, callType: CallType, nowMs: number): void {
    const changed = this.#changed(call, callType, this.#setup.userId, nowMs);
    this.#adopt(changed, nowMs);
    this.#repeatsLeft = this.#setup.timers.CFG11;
    if (callType === "normal") this.#end = endOf(call.callType);
    this.#announce(changed, nowMs);
  }

  /** All members do this at about the same time and in the same words, so one announcement does. */
  #lapse(call: Announcement, nowMs: number): void {
    this.#adopt(this.#changed(call, "normal", call.originator, nowMs), nowMs);
    this.#announceSoon(nowMs);
    this.#assertType(nowMs);
  }

  /** With no date to read, a change is timed from the one before, and is always later than it. */
  #changed(call: Announcement, callType: CallType, changedBy: string, nowMs: number): Announcement {
    const elapsedS = Math.max(Math.floor((nowMs - this.#changedAtMs) / 1000), 1);
    const changedAtS = Math.min(call.changedAtS + elapsedS, MAX_TIME_S);
    return { ...call, callType, changedAtS, changedBy };
  }

  #announce(call: Announcement, nowMs: number): void {
    const { send, timers } = this.#setup;
    const { groupId, callId, originator, changedAtS, changedBy } = call;
    if (this.#end) send({ type: this.#end, groupId, callId, originator, changedAtS, changedBy });
    send({ ...call, probeResponse: this.#wasProbed });
    this.#wasProbed = false;
    this.#mustSpeak = false;
    this.#repeatsLeft = Math.max(this.#repeatsLeft - 1, 0);
    if (this.#repeatsLeft > 0) {
      this.#sendAtMs = nowMs + timers.TFG11;
    } else {
      this.#end = undefined;
      this.#awaitRefresh(call, nowMs);
    }
  }

  #announceSoon(nowMs: number): void {
    const atMs = nowMs + (this.#setup.random.uint32() % ANSWER_WITHIN_MS);
    this.#sendAtMs = Math.min(this.#sendAtMs, atMs);
  }

  /** From two thirds to four thirds of the interval: the first member to speak spares the rest. */
  #awaitRefresh({ refreshMs }: Announcement, nowMs: number): void {
    const spanMs = Math.floor((Math.max(refreshMs, MIN_REFRESH_MS) * 2) / 3);
    this.#sendAtMs = nowMs + spanMs + (this.#setup.random.uint32() % spanMs);
  }
}

function endOf(callType: CallType): UrgencyEnd["type"] | undefined {
  return callType === "normal" ? undefined : `${callType}-end`;
}
