import type { NetworkPorts } from "../../hal/ports/board.js";
import { mayHear } from "../../src/floor/hearing.js";
import { type Fleet, type Group, hearOf, interworks } from "../fleet/fleet.js";
import type { Conference } from "./conference.js";
import type { ServerLog } from "./events.js";
import { HomeConference, type Site } from "./floor/home.js";
import type { CallPlan } from "./floor/parties.js";
import { serverTimersOf } from "./floor/server-timers.js";
import { AwayConference } from "./trunk/away.js";
import type { Side, Trunk, TrunkRoute } from "./trunk/trunk.js";
import { TrunkedHome } from "./trunk/trunked-home.js";

export function siteOf({ clock, random }: NetworkPorts, fleet: Fleet, log?: ServerLog): Site {
  return { clock, timers: serverTimersOf(fleet), log, newSsrc: () => random.uint32() };
}

/** The standing conference of each group, at the MCPTT server or at the IWF. */
export class GroupConferences {
  readonly #conferences = new Map<Group, Conference & { readonly trunk?: Trunk }>();

  /** Without a `route` there is no other side, and every group is at home here. */
  constructor(site: Site, fleet: Fleet, side: Side, route: TrunkRoute | undefined) {
    for (const group of fleet.groups.values()) {
      const plan = planOf(group);
      if (route && interworks(group)) {
        const End = group.home === side ? TrunkedHome : AwayConference;
        this.#conferences.set(group, new End(site, plan, route, fleet, group));
      } else if (side === "mcptt" && group.mode === "on-network") {
        this.#conferences.set(group, new HomeConference(site, plan));
      }
    }
  }

  get dropped(): number {
    return [...this.#conferences.values()].reduce((sum, end) => sum + (end.trunk?.dropped ?? 0), 0);
  }

  of(group: Group): Conference {
    const conference = this.#conferences.get(group);
    if (conference === undefined) throw new Error(`${group.name} has no conference at this node`);
    return conference;
  }

  close(): void {
    for (const conference of this.#conferences.values()) conference.close();
  }
}

function planOf(group: Group): CallPlan {
  return {
    name: group.name,
    rules: group.rules,
    roleOf: (user) => ({
      hear: mayHear(hearOf(user, group), user.mayChooseOverriding),
      discreet: false,
    }),
  };
}
