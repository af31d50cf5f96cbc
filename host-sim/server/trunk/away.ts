import type { Alarm } from "../../../hal/ports/clock.js";
import type { Talker } from "../../../src/floor/machine.js";
import { Talkers } from "../../../src/floor/on-network/talkers.js";
import { type Claim, claimOf, indicatorOf } from "../../../src/floor/rank.js";
import { PARTICIPANT_TIMERS, timersFrom } from "../../../src/floor/timers.js";
import { ackOf, type FloorMessage, SOURCE } from "../../../src/wire/floor-message.js";
import { rtpSsrc } from "../../../src/wire/rtp.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import type { GroupConference, Party } from "../conference.js";
import { Audience } from "../floor/audience.js";
import type { Site } from "../floor/home.js";
import type { Monitor } from "../floor/monitors.js";
import { Narrator } from "../floor/narrator.js";
import { type CallPlan, claimFrom, memberIn, recipientOf } from "../floor/parties.js";
import { sameView } from "../floor/talker-view.js";
import { Filter } from "./filter.js";
import { sideOf, Trunk, type TrunkRoute } from "./trunk.js";

/** A party here, with the SSRC of its last Floor Request. */
interface LocalParty {
  readonly party: Party;
  ssrc?: number;
}

/**
 * A group on the side that is not its home: the non-controlling function. It routes its parties'
 * floor messages and voice to the home, follows the home's floor, and serves its own listeners.
 */
export class AwayConference implements GroupConference {
  readonly ssrc: number;
  readonly trunk: Trunk;
  readonly #site: Site;
  readonly #plan: CallPlan;
  readonly #group: Group;
  readonly #audience: Audience;
  readonly #talkers: Talkers;
  readonly #filter: Filter | undefined;
  /** Of what the filter answers. The home tells the rest. */
  readonly #narrator: Narrator;
  readonly #alarm: Alarm;
  readonly #locals = new Map<string, LocalParty>();
  #previousTalker: Talker | undefined;

  constructor(site: Site, plan: CallPlan, route: TrunkRoute, fleet: Fleet, group: Group) {
    this.ssrc = site.newSsrc();
    this.#site = site;
    this.#plan = plan;
    this.#group = group;
    const { T103, T104, C104 } = timersFrom(PARTICIPANT_TIMERS, fleet.timers);
    this.#talkers = new Talkers(T103);
    this.#audience = new Audience(site.clock, this.ssrc, plan.rules, site.timers, site.nameOf);
    this.#narrator = new Narrator(plan.name, site);
    this.#alarm = site.clock.alarm(() => this.#follow());
    this.trunk = new Trunk(route, fleet, group, group.home === "iwf" ? "mcptt" : "iwf", {
      floor: (message, user) => (user ? this.#answer(user, message) : this.#hear(message)),
      voice: (packet) => this.#passOn(packet),
    });
    if (!group.filter) return;
    this.#filter = new Filter(plan.rules, site.clock, T104 * C104, {
      forward: (claim, equalsAhead) => this.#forward(claim, equalsAhead),
      tell: (uri, answer) => {
        this.#locals.get(uri)?.party.sendFloor({ ...answer, ssrc: this.ssrc });
        this.#narrator.told(uri, answer);
      },
      tellHome: (uri, answer) => {
        const user = group.members.find((member) => member.uri === uri);
        if (user) this.trunk.sendFloor({ ...answer, ssrc: this.ssrc }, user);
      },
    });
  }

  join(party: Party): void {
    const earlier = this.#locals.get(party.user.uri);
    if (earlier) this.leave(earlier.party);
    this.#locals.set(party.user.uri, { party });
    this.#audience.add(recipientOf(party, this.#plan));
  }

  monitor(monitor: Monitor): () => void {
    return this.#audience.monitors.add(monitor);
  }

  refresh(): void {
    this.trunk.refresh();
    this.#audience.refresh();
  }

  leave(party: Party): void {
    const local = this.#localOf(party);
    if (local === undefined) return;
    if (local.ssrc !== undefined) this.floor(party, { type: "release", ssrc: local.ssrc });
    this.#locals.delete(party.user.uri);
    this.#audience.remove(party.user.uri);
  }

  floor(party: Party, message: FloorMessage): void {
    const local = this.#localOf(party);
    if (local === undefined) return;
    const { user } = party;
    const { type, ssrc, ackRequired, indicator, ackedSubtype } = message;
    if (type === "request") {
      local.ssrc = ssrc;
      const claim = claimFrom(party, message, this.#plan);
      if (this.#filter) this.#filter.request(claim, party.queueing);
      else this.#forward(claim);
    } else if (type === "release") {
      if (!this.#filter?.holds(user.uri)) {
        this.trunk.sendFloor({ type, ssrc, ackRequired, indicator }, user);
      } else if (ackRequired) party.sendFloor(ackOf(message, this.ssrc, SOURCE.nonControlling));
      this.#narrator.ended(user.uri, "released");
      this.#filter?.release(user.uri);
    } else if (type === "queue-position-request") {
      if (this.#filter?.holds(user.uri)) this.#filter.report(user.uri);
      else this.trunk.sendFloor({ type, ssrc }, user);
    } else if (type === "ack") {
      this.trunk.sendFloor({ type, ssrc, source: SOURCE.participant, ackedSubtype }, user);
    }
  }

  voice(party: Party, packet: Uint8Array): void {
    if (this.#localOf(party)?.ssrc === rtpSsrc(packet)) this.trunk.sendVoice(packet);
  }

  close(): void {
    this.#locals.clear();
    this.#audience.close();
    this.#alarm.set(Infinity);
    this.trunk.close();
  }

  #forward({ member, ssrc, priority, callType }: Claim, equalsAhead?: number): void {
    const party = this.#locals.get(member.uri)?.party;
    const indicator = indicatorOf(callType);
    if (party === undefined) return;
    this.trunk.sendFloor({ type: "request", ssrc, priority, indicator }, party.user, {
      queueing: party.queueing,
      equalsAhead,
    });
  }

  #answer(user: User, message: FloorMessage): void {
    const local = this.#locals.get(user.uri);
    if (sideOf(user) === this.#group.home) {
      const { queueInfo, indicator } = message;
      const asked = { priority: queueInfo?.priority, indicator };
      const claim = claimOf(memberIn(this.#plan, user), 0, asked, this.#plan.rules);
      this.#filter?.waitsAtHome(claim, queueInfo?.position);
    } else if (local?.ssrc !== undefined) {
      local.party.sendFloor({ ...message, ssrc: this.ssrc, trackInfo: undefined });
      this.#filter?.answered(user.uri, message);
    } else if (message.type !== "ack" && message.type !== "deny") {
      // The home remembers a request from before this side restarted.
      this.trunk.sendFloor({ type: "release", ssrc: this.ssrc }, user);
    }
  }

  /** News for the whole of this side. After a restart, one side has talkers that the other lacks. */
  #hear(news: FloorMessage): void {
    const { type, subjectSsrc, grantedParty } = news;
    if (type === "revoke") {
      const local = [...this.#locals.values()].find(({ ssrc }) => ssrc === subjectSsrc);
      if (local) this.#answer(local.party.user, { ...news, subjectSsrc: undefined });
      return;
    }
    if (type !== "taken" && type !== "idle") return;
    const talker = this.#group.members.find(({ uri }) => uri === grantedParty);
    const isOurs = talker !== undefined && sideOf(talker) !== this.#group.home;
    if (isOurs && this.#locals.get(talker.uri)?.ssrc === undefined) this.#answer(talker, news);
    this.#talkers.receive(news, this.#site.clock.nowMs());
    this.#follow();
  }

  /** The home has decided that this voice is relayed. It remains to tell whose it is. */
  #passOn(packet: Uint8Array): void {
    const ssrc = rtpSsrc(packet);
    const { ordinary, overriding } = this.#audience.view;
    const talker = [overriding, ordinary, overriding ?? this.#previousTalker].find(
      (named) => named?.ssrc === ssrc,
    );
    if (talker) this.#audience.relay(talker.uri, ssrc, packet);
  }

  #follow(): void {
    const nowMs = this.#site.clock.nowMs();
    const talkers = this.#talkers;
    talkers.tick(nowMs);
    this.#alarm.set(talkers.deadlineMs);
    const { ordinary, overriding } = talkers;
    const told = this.#audience.view;
    const view = { ordinary: ordinary ?? overriding, overriding: ordinary && overriding };
    if (!sameView(view, told)) this.#previousTalker = told.ordinary ?? this.#previousTalker;
    this.#audience.update(view);
    this.#plan.onView?.(view);
    const top = overriding ?? ordinary;
    const user = this.#filter && this.#group.members.find(({ uri }) => uri === top?.uri);
    const request = { indicator: indicatorOf(top?.callType ?? "normal") };
    this.#filter?.taken(
      user && top && claimOf(memberIn(this.#plan, user), top.ssrc, request, this.#plan.rules),
    );
  }

  #localOf(party: Party): LocalParty | undefined {
    const local = this.#locals.get(party.user.uri);
    return local?.party === party ? local : undefined;
  }
}
