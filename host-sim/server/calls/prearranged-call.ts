// The call of a prearranged group (TS 24.379 10.1.1). It starts when a member calls, takes in every
// affiliated member who is free, and ends when nobody has talked for T4.
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Group, User } from "../../fleet/fleet.js";
import { serverTimersOf } from "../floor/server-timers.js";
import type { Exchange, GroupCall } from "./exchange.js";
import { FirstWords } from "./first-words.js";
import type { Purpose } from "./negotiator.js";
import type { Subscriber } from "./subscriber.js";

/** A member who was busy or out of reach is tried again this often. */
const RETRY_MS = 250;

class PrearrangedCall implements GroupCall {
  readonly #exchange: Exchange;
  readonly #group: Group;
  readonly #alarm: Alarm;
  /** How to let go of each member who is being called, or whose leg ends with the call. */
  readonly #called = new Map<Subscriber, () => void>();
  /** Other makes of client that have declined or left. A handset always wants to be in. */
  readonly #excused = new Set<Subscriber>();
  /** Undefined while there is no call. */
  #caller: User | undefined;
  #firstWords: FirstWords | undefined;
  #activeAtMs = 0;

  constructor(exchange: Exchange, group: Group) {
    this.#exchange = exchange;
    this.#group = group;
    this.#alarm = exchange.clock.alarm(() => this.#tick());
  }

  admit(member: Subscriber, stays: boolean, accept: (purpose: Purpose) => () => void): void {
    // The member's INVITE may have crossed ours.
    this.#dismiss(member);
    const hangUp = accept(this.#purposeFor(member));
    if (stays) return;
    this.#called.set(member, hangUp);
    this.#activity(member);
  }

  affiliationChanged(member: Subscriber): void {
    this.#excused.delete(member);
    if (member.affiliations.has(this.#group.name)) this.#callIn();
    else this.#dismiss(member);
  }

  end(): void {
    this.#caller = undefined;
    this.#firstWords?.close();
    this.#alarm.set(Infinity);
    for (const member of [...this.#called.keys()]) this.#dismiss(member);
    this.#excused.clear();
  }

  #activity({ user }: Subscriber): void {
    this.#activeAtMs = this.#exchange.clock.nowMs();
    if (this.#caller !== undefined) return;
    this.#caller = user;
    this.#firstWords = new FirstWords(this.#exchange.conferences.group(this.#group));
    this.#tick();
  }

  #tick(): void {
    const { clock, fleet } = this.#exchange;
    const endsMs = this.#activeAtMs + serverTimersOf(fleet).T4;
    if (clock.nowMs() >= endsMs) {
      this.end();
      return;
    }
    this.#callIn();
    this.#alarm.set(Math.min(clock.nowMs() + RETRY_MS, endsMs));
  }

  #callIn(): void {
    const { clock, subscribers, negotiator } = this.#exchange;
    if (this.#caller === undefined) return;
    for (const user of this.#group.members) {
      const member = subscribers.get(user);
      if (!member || !this.#isWaiting(member)) continue;
      const purpose = { ...this.#purposeFor(member), caller: this.#caller };
      const hangUp = negotiator.invite(member, purpose, (outcome) => {
        if (outcome.is !== "joined") this.#gone(member);
        else if (member.binding?.isKeyup) {
          outcome.leg.media.backlog = this.#firstWords?.backlog(clock.nowMs());
        }
      });
      this.#called.set(member, hangUp);
    }
  }

  #isWaiting(member: Subscriber): boolean {
    const { binding, affiliations, legs, privateCall, ringing } = member;
    const isFree = !privateCall && !ringing && [...legs].length === 0;
    const isNew = !this.#called.has(member) && !this.#excused.has(member);
    return binding !== undefined && affiliations.has(this.#group.name) && isFree && isNew;
  }

  #purposeFor(member: Subscriber): Purpose {
    return {
      kind: "group",
      with: this.#group,
      fullDuplex: false,
      conference: () => this.#exchange.conferences.group(this.#group),
      onActivity: () => this.#activity(member),
      onEnd: () => this.#gone(member),
    };
  }

  #gone(member: Subscriber): void {
    if (this.#called.delete(member) && !member.binding?.isKeyup) this.#excused.add(member);
  }

  #dismiss(member: Subscriber): void {
    const hangUp = this.#called.get(member);
    this.#called.delete(member);
    hangUp?.();
  }
}

export function prearrangedCallOf(exchange: Exchange, group: Group): GroupCall {
  const call = exchange.prearranged.get(group.name) ?? new PrearrangedCall(exchange, group);
  exchange.prearranged.set(group.name, call);
  return call;
}
