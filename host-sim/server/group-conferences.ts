import type { NetworkPorts } from "../../hal/ports/board.js";
import { mayHear } from "../../src/floor/hearing.js";
import { type Fleet, type Group, hearOf, interworks, nameIn, priorityOf } from "../fleet/fleet.js";
import type { GroupConference } from "./conference.js";
import type { ServerLog } from "./events.js";
import { HomeConference, type Site } from "./floor/home.js";
import type { CallPlan } from "./floor/parties.js";
import { serverTimersOf } from "./floor/server-timers.js";
import { AwayConference } from "./trunk/away.js";
import type { Side, Trunk, TrunkRoute } from "./trunk/trunk.js";
import { TrunkedHome } from "./trunk/trunked-home.js";

export function siteOf({ clock, random }: NetworkPorts, fleet: Fleet, log?: ServerLog): Site {
  return {
    clock,
    timers: serverTimersOf(fleet),
    log,
    newSsrc: () => random.uint32(),
    nameOf: (uri) => nameIn(fleet, uri),
  };
}

/** Is told the URI of whoever is transmitting an emergency in a group, or that nobody is. */
type OnEmergency = (group: Group, talker: string | undefined) => void;

/** The standing conference of each group, at the MCPTT server or at the IWF. */
export class GroupConferences {
  readonly #site: Site;
  readonly #fleet: Fleet;
  readonly #side: Side;
  readonly #route: TrunkRoute | undefined;
  readonly #onEmergency: OnEmergency | undefined;
  readonly #conferences = new Map<Group, GroupConference & { readonly trunk?: Trunk }>();

  /** Without a `route` there is no other side, and every group is at home here. */
  constructor(
    site: Site,
    fleet: Fleet,
    side: Side,
    route: TrunkRoute | undefined,
    onEmergency?: OnEmergency,
  ) {
    this.#onEmergency = onEmergency;
    this.#site = site;
    this.#fleet = fleet;
    this.#side = side;
    this.#route = route;
  }

  /** Brings the conferences into line with the fleet, and gives the groups that have a new one. */
  refresh(): Group[] {
    const { groups } = this.#fleet;
    for (const [group, conference] of this.#conferences) {
      if (groups.get(group.name) === group) conference.refresh();
      else {
        conference.close();
        this.#onEmergency?.(group, undefined);
        this.#conferences.delete(group);
      }
    }
    return [...groups.values()].filter(
      (group) => !this.#conferences.has(group) && this.#open(group),
    );
  }

  get dropped(): number {
    return [...this.#conferences.values()].reduce((sum, end) => sum + (end.trunk?.dropped ?? 0), 0);
  }

  of(group: Group): GroupConference {
    const conference = this.#conferences.get(group);
    if (conference === undefined) throw new Error(`${group.name} has no conference at this node`);
    return conference;
  }

  close(): void {
    for (const conference of this.#conferences.values()) conference.close();
  }

  /** False if this node has no part in the group. */
  #open(group: Group): boolean {
    const plan = planOf(group, this.#onEmergency);
    if (this.#route && interworks(group)) {
      const End = group.home === this.#side ? TrunkedHome : AwayConference;
      this.#conferences.set(group, new End(this.#site, plan, this.#route, this.#fleet, group));
    } else if (this.#side === "mcptt" && group.mode === "on-network") {
      this.#conferences.set(group, new HomeConference(this.#site, plan));
    }
    return this.#conferences.has(group);
  }
}

function planOf(group: Group, onEmergency: OnEmergency | undefined): CallPlan {
  return {
    name: group.name,
    rules: group.rules,
    roleOf: (user) => ({
      priority: priorityOf(user, group),
      hear: mayHear(hearOf(user, group), user.mayChooseOverriding),
      discreet: false,
    }),
    onView: ({ overriding, ordinary }) =>
      onEmergency?.(group, [overriding, ordinary].find((it) => it?.callType === "emergency")?.uri),
  };
}
