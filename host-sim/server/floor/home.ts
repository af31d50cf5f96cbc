import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Claim } from "../../../src/floor/rank.js";
import { acknowledges, ackOf, type FloorMessage, SOURCE } from "../../../src/wire/floor-message.js";
import { rtpSsrc } from "../../../src/wire/rtp.js";
import type { User } from "../../fleet/fleet.js";
import type { GroupConference, Party } from "../conference.js";
import type { ServerLog } from "../events.js";
import type { Answer } from "./answers.js";
import { Arbiter, type RequestTerms } from "./arbiter.js";
import { Audience } from "./audience.js";
import type { Recipient } from "./listener.js";
import type { Monitor } from "./monitors.js";
import { Narrator } from "./narrator.js";
import { type CallPlan, claimFrom, recipientOf } from "./parties.js";
import type { ServerTimers } from "./server-timers.js";

/** What every conference of one node shares. */
export interface Site {
  readonly clock: Clock;
  readonly timers: ServerTimers;
  readonly log: ServerLog | undefined;
  newSsrc(): number;
  nameOf(uri: string): string;
}

/** A call at its home: the controlling function, which runs the arbiter against the clock. */
export class HomeConference implements GroupConference {
  readonly ssrc: number;
  readonly #site: Site;
  readonly #plan: CallPlan;
  readonly #arbiter: Arbiter;
  readonly #audience: Audience;
  readonly #narrator: Narrator;
  readonly #alarm: Alarm;
  readonly #parties = new Map<string, Party>();

  constructor(site: Site, plan: CallPlan) {
    this.ssrc = site.newSsrc();
    this.#site = site;
    this.#plan = plan;
    this.#audience = new Audience(site.clock, this.ssrc, plan.rules, site.timers, site.nameOf);
    this.#narrator = new Narrator(plan.name, site);
    this.#arbiter = new Arbiter(plan.rules, site.timers, {
      tell: (uri, answer) => this.tell(uri, answer),
      lapsed: (uri) => this.#narrator.ended(uri, "silent"),
      changed: () => this.#publish(),
    });
    this.#alarm = site.clock.alarm(() => {
      this.#arbiter.tick(site.clock.nowMs());
      this.#arm();
    });
  }

  join(party: Party): void {
    this.admit(party);
    this.#audience.add(recipientOf(party, this.#plan));
  }

  /** Lets a party ask for the floor, though it listens elsewhere: at the far side of a trunk. */
  admit(party: Party): void {
    const earlier = this.#parties.get(party.user.uri);
    if (earlier) this.leave(earlier);
    this.#parties.set(party.user.uri, party);
  }

  /** Adds a listener that is no party. */
  tap(recipient: Recipient): void {
    this.#audience.add(recipient);
  }

  monitor(monitor: Monitor): () => void {
    return this.#audience.monitors.add(monitor);
  }

  cutOff({ uri }: User): void {
    this.#arbiter.cutOff(uri, this.#site.clock.nowMs());
    this.#arm();
  }

  refresh(): void {
    this.#audience.refresh();
  }

  leave(party: Party): void {
    const { uri } = party.user;
    if (this.#parties.get(uri) !== party) return;
    this.#parties.delete(uri);
    this.#audience.remove(uri);
    this.#narrator.ended(uri, "left");
    this.#arbiter.release(uri, this.#site.clock.nowMs());
    this.#arm();
  }

  floor(party: Party, message: FloorMessage, terms: RequestTerms = party): void {
    const { uri } = party.user;
    if (this.#parties.get(uri) !== party) return;
    const nowMs = this.#site.clock.nowMs();
    if (message.ackRequired) party.sendFloor(ackOf(message, this.ssrc, SOURCE.controlling));
    if (message.type === "request") {
      this.#arbiter.request(claimFrom(party, message, this.#plan), terms, nowMs);
    } else if (message.type === "release") {
      this.#narrator.ended(uri, "released");
      this.#arbiter.release(uri, nowMs);
    } else if (message.type === "queue-position-request") {
      this.#arbiter.report(uri, nowMs);
    } else if (message.type === "ack" && acknowledges(message, "granted")) {
      this.#arbiter.acknowledged(uri);
    }
    this.#arm();
  }

  voice(party: Party, packet: Uint8Array): void {
    const { uri } = party.user;
    if (this.#parties.get(uri) !== party) return;
    const ssrc = rtpSsrc(packet);
    // Permitted voice only ever puts deadlines off, and an early alarm does no harm.
    if (this.#arbiter.voice(uri, ssrc, this.#site.clock.nowMs()))
      this.#audience.relay(uri, ssrc, packet);
    else this.#arm();
  }

  close(): void {
    this.#parties.clear();
    this.#audience.close();
    this.#alarm.set(Infinity);
  }

  protected tell(uri: string, answer: Answer): void {
    this.#parties.get(uri)?.sendFloor({ ...answer, ssrc: this.ssrc });
    this.#narrator.told(uri, answer);
  }

  protected queueChanged(_queue: readonly Claim[]): void {}

  /** Takes a request out of the queue, for which there was no room after all. */
  protected turnAway(uri: string): void {
    this.#arbiter.turnAway(uri, this.#site.clock.nowMs());
    this.#arm();
  }

  #publish(): void {
    const { view, queue } = this.#arbiter;
    this.#audience.update(view);
    this.#site.log?.({
      type: "floor",
      call: this.#plan.name,
      talkers: [view.overriding?.uri, view.ordinary?.uri].flatMap((uri) =>
        uri ? this.#site.nameOf(uri) : [],
      ),
      queue: queue.map((claim) => this.#site.nameOf(claim.member.uri)),
    });
    this.#plan.onView?.(view);
    this.queueChanged(queue);
  }

  #arm(): void {
    this.#alarm.set(this.#arbiter.deadlineMs);
  }
}
