import type { NetworkPorts } from "../../hal/ports/board.js";
import type { Link } from "../../hal/ports/link.js";
import type { Fleet } from "../fleet/fleet.js";
import { CallServer } from "./calls/call-server.js";
import type { Conferences } from "./conference.js";
import type { ServerLog } from "./events.js";
import { FullDuplexCall, HalfDuplexCall } from "./floor/private-call.js";
import { GroupConferences, siteOf } from "./group-conferences.js";

export interface ServerOptions {
  readonly sipPort: number;
  /** The way to the IWF, for a fleet that has one. */
  readonly trunk?: { readonly link: Link; readonly iwfAddress: string };
  readonly log?: ServerLog;
  /** Is lent the recorder's copy of each packet of overridden voice in a private call. */
  readonly record?: (rtpPacket: Uint8Array) => void;
}

/** The MCPTT server: the same code in virtual time and on real sockets. */
export class McpttServer {
  readonly #groups: GroupConferences;
  readonly #calls: CallServer;

  constructor(ports: NetworkPorts, fleet: Fleet, { sipPort, trunk, log, record }: ServerOptions) {
    const site = siteOf(ports, fleet, log);
    const route = trunk && { link: trunk.link, peerAddress: trunk.iwfAddress, sipPort };
    this.#groups = new GroupConferences(site, fleet, "mcptt", route);
    const conferences: Conferences = {
      group: (group) => this.#groups.of(group),
      privateCall: (parties, duplex, events) =>
        duplex === "full"
          ? new FullDuplexCall(site, parties)
          : new HalfDuplexCall(site, fleet.privateCalls, parties, events, record),
    };
    this.#calls = new CallServer(ports, fleet, conferences, { sipPort, log });
  }

  /** Datagrams dropped as malformed, forged, replayed or from a stranger. */
  get dropped(): number {
    return this.#calls.dropped + this.#groups.dropped;
  }

  close(): void {
    this.#calls.close();
    this.#groups.close();
  }
}
