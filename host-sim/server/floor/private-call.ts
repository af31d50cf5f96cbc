import type { Alarm } from "../../../hal/ports/clock.js";
import type { PrivateCalls, User } from "../../fleet/fleet.js";
import type { Conference, Party, PrivateCallEvents } from "../conference.js";
import { HomeConference, type Site } from "./home.js";
import type { Monitor } from "./monitors.js";
import type { CallPlan } from "./parties.js";

/** A half-duplex private call: a floor of two, whose overridden voice may go to others as well. */
export class HalfDuplexCall extends HomeConference {
  /** T4 */
  readonly #inactivity: Alarm;

  constructor(
    site: Site,
    settings: PrivateCalls,
    parties: readonly [User, User],
    events: PrivateCallEvents,
    record: Monitor | undefined,
  ) {
    const { clock, timers } = site;
    const inactivity = clock.alarm(() => events.inactive());
    let overridden = false;
    super(site, {
      ...planOf(settings, parties),
      onView: ({ ordinary, overriding }) => {
        inactivity.set(ordinary ? Infinity : clock.nowMs() + timers.T4);
        if (overridden === (overriding !== undefined)) return;
        overridden = !overridden;
        events.overridden(overridden);
      },
    });
    this.#inactivity = inactivity;
    inactivity.set(clock.nowMs() + timers.T4);
    if (record === undefined) return;
    this.monitor((packet, transmission) => {
      if (transmission.isOverridden && settings.overriddenAudioTo.recorder)
        record(packet, transmission);
    });
  }

  override close(): void {
    super.close();
    this.#inactivity.set(Infinity);
  }
}

export function callNameOf(parties: readonly User[]): string {
  return parties.map(({ name }) => name).join(" and ");
}

function planOf({ rules, overriddenAudioTo }: PrivateCalls, parties: readonly User[]): CallPlan {
  return {
    name: callNameOf(parties),
    rules,
    roleOf: (user) =>
      parties.includes(user)
        ? {
            priority: user.priority,
            hear: overriddenAudioTo.peer ? "both" : "overriding",
            discreet: false,
          }
        : { priority: user.priority, hear: "overridden", discreet: true },
  };
}

/** A full-duplex private call has no floor: each party's voice goes to the other. */
export class FullDuplexCall implements Conference {
  readonly ssrc: number;
  readonly #users: readonly User[];
  readonly #parties: (Party | undefined)[] = [undefined, undefined];

  constructor(site: Site, users: readonly [User, User]) {
    this.ssrc = site.newSsrc();
    this.#users = users;
  }

  join(party: Party): void {
    const index = this.#users.indexOf(party.user);
    if (index >= 0) this.#parties[index] = party;
  }

  leave(party: Party): void {
    const index = this.#parties.indexOf(party);
    if (index >= 0) this.#parties[index] = undefined;
  }

  floor(): void {}

  voice(party: Party, packet: Uint8Array): void {
    const index = this.#parties.indexOf(party);
    if (index >= 0 && !party.user.receiveOnly) this.#parties[1 - index]?.sendVoice(packet);
  }

  close(): void {
    this.#parties.fill(undefined);
  }
}
