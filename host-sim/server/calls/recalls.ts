// Brings members who are in other calls back to a group in which an emergency is being transmitted.
// Only a handset knows which group it has selected, so each is told, and leaves its call by itself.
import type { Alarm } from "../../../hal/ports/clock.js";
import { BRISK } from "../../../src/call/on-network/transactions.js";
import { isSuccess } from "../../../src/wire/sip.js";
import { infoContent } from "../../../src/wire/sip-invitation.js";
import type { Group } from "../../fleet/fleet.js";
import type { Exchange } from "./exchange.js";
import type { Leg } from "./subscriber.js";

/** For a call that comes up, or a group that is selected, after the emergency began. */
const REPEAT_MS = 400;

export class Recalls {
  readonly #exchange: Exchange;
  readonly #alarm: Alarm;
  /** The URI of each group's emergency talker, and the legs that have yet to answer. */
  readonly #emergencies = new Map<Group, { talker: string; readonly waiting: Set<Leg> }>();

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#alarm = exchange.clock.alarm(() => this.#tellAll());
  }

  /** @param talker Who is transmitting an emergency in the group, if anyone is. */
  follow(group: Group, talker: string | undefined): void {
    const known = this.#emergencies.get(group);
    if (talker === undefined) this.#emergencies.delete(group);
    else if (known) known.talker = talker;
    else {
      this.#emergencies.set(group, { talker, waiting: new Set() });
      this.#alarm.set(this.#exchange.clock.nowMs());
    }
  }

  close(): void {
    this.#emergencies.clear();
    this.#alarm.set(Infinity);
  }

  #tellAll(): void {
    const { clock, subscribers } = this.#exchange;
    for (const [group, { talker, waiting }] of this.#emergencies) {
      for (const user of group.members) {
        const leg = subscribers.get(user)?.legs.displacedBy("private");
        if (!leg?.media.joined || waiting.has(leg)) continue;
        waiting.add(leg);
        this.#tell(leg, group, talker, () => waiting.delete(leg));
      }
    }
    if (this.#emergencies.size > 0) this.#alarm.set(clock.nowMs() + REPEAT_MS);
  }

  #tell(leg: Leg, group: Group, talker: string, onDone: () => void): void {
    const { legs } = this.#exchange;
    const { subscriber, dialog, source } = leg;
    const { headers, body } = infoContent({
      sessionType: "chat",
      callingUser: talker,
      callingGroup: group.uri,
      callType: "emergency",
    });
    const content = { headers: ["Info-Package: g.3gpp.mcptt-info", ...headers], body };
    const info = legs.requestIn(dialog, "INFO", source, content);
    subscriber.transactions.request(info, source, BRISK, (response) => {
      if (response === undefined || isSuccess(response)) onDone();
      else if (this.#hasLeft(leg, group)) legs.hangUp(leg);
    });
  }

  /** A client that refuses the news is taken to have selected the group that it left for this call. */
  #hasLeft({ subscriber }: Leg, group: Group): boolean {
    const { lastGroup, legs, privateCall } = subscriber;
    return lastGroup === group.name && !legs.displacedBy("group") && !privateCall?.isEmergency;
  }
}
