import type { NetworkPorts } from "../../hal/ports/board.js";
import type { Link } from "../../hal/ports/link.js";
import type { Fleet, Group, User } from "../fleet/fleet.js";
import { CallServer } from "./calls/call-server.js";
import type { Conferences } from "./conference.js";
import type { ServerLog } from "./events.js";
import type { Monitor, Transmission } from "./floor/monitors.js";
import { callNameOf, FullDuplexCall, HalfDuplexCall } from "./floor/private-call.js";
import { GroupConferences, siteOf } from "./group-conferences.js";
import type { FleetFollower } from "./live/take-up.js";
import type { RecordedCall } from "./recording/recordings.js";
import type { UpdateServer } from "./updates/update-server.js";

export interface ServerOptions {
  readonly sipPort: number;
  /** The way to the IWF, for a fleet that has one. */
  readonly trunk?: { readonly link: Link; readonly iwfAddress: string };
  readonly log?: ServerLog;
  /** Is lent each packet of a recorded group, and of overridden voice in a private call. */
  readonly record?: (rtpPacket: Uint8Array, transmission: Transmission, call: RecordedCall) => void;
}

/** The MCPTT server: the same code in virtual time and on real sockets. */
export class McpttServer implements FleetFollower {
  readonly #record: ServerOptions["record"];
  readonly #groups: GroupConferences;
  readonly #calls: CallServer;

  constructor(ports: NetworkPorts, fleet: Fleet, { sipPort, trunk, log, record }: ServerOptions) {
    const site = siteOf(ports, fleet, log);
    const route = trunk && { link: trunk.link, peerAddress: trunk.iwfAddress, sipPort };
    this.#groups = new GroupConferences(site, fleet, "mcptt", route, (group, talker) =>
      this.#calls.recalls.follow(group, talker),
    );
    this.#record = record;
    this.#refreshGroups();
    const conferences: Conferences = {
      group: (group) => this.#groups.of(group),
      privateCall: (parties, duplex, events) =>
        duplex === "full"
          ? new FullDuplexCall(site, parties)
          : new HalfDuplexCall(
              site,
              fleet.privateCalls,
              parties,
              events,
              this.#recorderOf("private", callNameOf(parties)),
            ),
    };
    this.#calls = new CallServer(ports, fleet, conferences, { sipPort, log, records: !!record });
  }

  /** Datagrams dropped as malformed, forged, replayed or from a stranger. */
  get dropped(): number {
    return this.#calls.dropped + this.#groups.dropped;
  }

  get updates(): UpdateServer {
    return this.#calls.updates;
  }

  /** Hears an on-network group without being in it. The function that it gives ends that. */
  monitor(group: Group, monitor: Monitor): () => void {
    return this.#groups.of(group).monitor(monitor);
  }

  cutOff(group: Group, talker: User): void {
    this.#groups.of(group).cutOff?.(talker);
  }

  refresh(): void {
    this.#calls.refresh();
    this.#refreshGroups();
  }

  close(): void {
    this.#calls.close();
    this.#groups.close();
  }

  #refreshGroups(): void {
    for (const group of this.#groups.refresh()) {
      const recorder = this.#recorderOf("group", group.name);
      if (recorder) this.monitor(group, (packet, turn) => group.record && recorder(packet, turn));
    }
  }

  #recorderOf(kind: RecordedCall["kind"], name: string): Monitor | undefined {
    const [record, call] = [this.#record, { kind, call: name }];
    return record && ((packet, transmission) => record(packet, transmission, call));
  }
}
