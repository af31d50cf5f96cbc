import type { Claim } from "../../../src/floor/rank.js";
import {
  type FloorMessage,
  POSITION_NOT_QUEUED,
  REVOKE_CAUSE,
} from "../../../src/wire/floor-message.js";
import { rtpSsrc } from "../../../src/wire/rtp.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import type { Party } from "../conference.js";
import { type Answer, NOT_QUEUED } from "../floor/answers.js";
import { HomeConference, type Site } from "../floor/home.js";
import type { CallPlan } from "../floor/parties.js";
import { sideOf, Trunk, type TrunkRoute } from "./trunk.js";

/** The far side has worked out what each of its members claims, so no claim stands for more. */
const FAR_PRIORITY = 255;
const NO_PERMISSION = { type: "revoke", reject: { cause: REVOKE_CAUSE.noPermission } } as const;

/** A group at its home, with the members of the other side taking part through a trunk. */
export class TrunkedHome extends HomeConference {
  readonly trunk: Trunk;
  /** Each far member, with the SSRC of its last Floor Request, by which its voice is known. */
  readonly #far = new Map<User, { readonly party: Party; ssrc?: number }>();
  readonly #bySsrc = new Map<number, Party>();
  readonly #group: Group;
  /** This side's queued users whose places the far side's filter works out, by URI. */
  readonly #atFilter = new Map<string, User>();

  constructor(site: Site, plan: CallPlan, route: TrunkRoute, fleet: Fleet, group: Group) {
    super(site, plan);
    this.#group = group;
    this.trunk = new Trunk(route, fleet, group, group.home, {
      floor: (message, user, terms) => {
        const far = user && this.#far.get(user);
        if (far === undefined) return this.#fromFilter(message, user);
        if (message.type === "request") {
          if (this.#bySsrc.get(far.ssrc ?? -1) === far.party) this.#bySsrc.delete(far.ssrc ?? -1);
          far.ssrc = message.ssrc;
          this.#bySsrc.set(message.ssrc, far.party);
        }
        this.floor(far.party, message, terms);
      },
      voice: (packet) => {
        const subjectSsrc = rtpSsrc(packet);
        const party = this.#bySsrc.get(subjectSsrc);
        if (party) this.voice(party, packet);
        // Its grant is from before this side restarted. Only the far side knows whose it is.
        else this.trunk.sendFloor({ ...NO_PERMISSION, ssrc: this.ssrc, subjectSsrc });
      },
    });
    this.#admitFarMembers();
    // The far side gets every talker, its own too, and passes on to each what it may hear.
    this.tap({
      uri: undefined,
      hear: "both",
      overridesOnly: false,
      mayRequest: true,
      sendFloor: (message) => this.trunk.sendFloor(message),
      sendVoice: (packet) => this.trunk.sendVoice(packet),
    });
  }

  override refresh(): void {
    this.trunk.refresh();
    this.#admitFarMembers();
    super.refresh();
  }

  override close(): void {
    super.close();
    this.trunk.close();
  }

  /** Only the server's filter knows who waits there, so a queued radio is told its place through it. */
  protected override tell(uri: string, answer: Answer): void {
    const { home, filter, members } = this.#group;
    const isPlace = (answer.queueInfo?.position ?? POSITION_NOT_QUEUED) !== POSITION_NOT_QUEUED;
    const user = isPlace && filter && home === "iwf" && members.find((it) => it.uri === uri);
    if (user && !this.#far.has(user)) {
      this.#atFilter.set(uri, user);
      this.trunk.sendFloor({ ...answer, ssrc: this.ssrc }, user);
    } else super.tell(uri, answer);
  }

  protected override queueChanged(queue: readonly Claim[]): void {
    for (const [uri, user] of this.#atFilter) {
      if (queue.some(({ member }) => member.uri === uri)) continue;
      this.#atFilter.delete(uri);
      this.trunk.sendFloor({ ...NOT_QUEUED, ssrc: this.ssrc }, user);
    }
  }

  #fromFilter({ type, queueInfo, indicator }: FloorMessage, user: User | undefined): void {
    if (user === undefined || !this.#atFilter.has(user.uri)) return;
    if (type === "deny") this.turnAway(user.uri);
    else if (type === "queue-position-info") super.tell(user.uri, { type, queueInfo, indicator });
  }

  /** One who has been removed is shut out by the far side, which then releases for her. */
  #admitFarMembers(): void {
    const { members, home } = this.#group;
    for (const user of members)
      if (sideOf(user) !== home && !this.#far.has(user)) this.#admitFar(user);
  }

  #admitFar(user: User): void {
    const party: Party = {
      user,
      priority: FAR_PRIORITY,
      queueing: true,
      sendFloor: (message) => this.trunk.sendFloor(message, user),
      sendVoice: () => {},
    };
    this.#far.set(user, { party });
    this.admit(party);
  }
}
