import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { CallType } from "../../floor/rank.js";
import type { OffNetworkGroup, Settings } from "../../settings.js";
import type { Call, CallControl, CallEvents, Service, Urgency } from "../call.js";
import { Drops } from "../drops.js";
import { Membership } from "./membership.js";

/** Call control with no server. A group is usable as soon as it is selected and the link is up. */
export class DirectCalls implements CallControl<OffNetworkGroup> {
  readonly drops = new Drops();
  readonly #ports: NetworkPorts;
  readonly #settings: Settings;
  readonly #events: CallEvents;
  readonly #alarm: Alarm;
  #membership: Membership | undefined;
  #wanted: CallType = "normal";

  constructor(ports: NetworkPorts, settings: Settings, events: CallEvents) {
    this.#ports = ports;
    this.#settings = settings;
    this.#events = events;
    this.#alarm = ports.clock.alarm(() => {
      this.#membership?.tick();
      if (this.#membership?.isSpent) this.#join(this.#membership.group);
    });
    ports.link.watch(() => {
      this.#membership?.followLink();
      events.changed();
    });
  }

  get service(): Service {
    return this.#ports.link.address() === undefined ? "down" : "ready";
  }

  get call(): Call | undefined {
    return this.#membership?.call;
  }

  /** The group call's present type, whoever set it. */
  get callType(): CallType {
    return this.#membership?.callType ?? "normal";
  }

  get raised(): Urgency | undefined {
    return this.#membership?.raised;
  }

  get dropped(): number {
    return this.drops.total;
  }

  select(group: OffNetworkGroup | undefined): void {
    if (group !== this.#membership?.group) this.#join(group);
  }

  #join(group: OffNetworkGroup | undefined): void {
    this.#membership?.leave();
    this.#membership =
      group &&
      new Membership(this.#ports, this.#settings, group, this.#events, this.#alarm, this.drops);
    this.#membership?.want(this.#wanted);
    this.#membership?.followLink();
    this.#events.changed();
  }

  setCallType(callType: CallType): void {
    this.#wanted = callType;
    this.#membership?.want(callType);
  }
}
