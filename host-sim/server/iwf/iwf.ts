import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Link } from "../../../hal/ports/link.js";
import type { Fleet, Gateway, Group, User } from "../../fleet/fleet.js";
import type { ServerLog } from "../events.js";
import { GroupConferences, siteOf } from "../group-conferences.js";
import type { FleetFollower } from "../live/take-up.js";
import { LmrGroup, type RadioStateHandler } from "./lmr-group.js";
import type { LmrEvents } from "./lmr-port.js";
import { Pacer } from "./pacer.js";
import { decodeUsrp } from "./usrp.js";
import { UsrpLine } from "./usrp-line.js";

export interface IwfOptions {
  readonly sipPort: number;
  readonly trunk: { readonly link: Link; readonly serverAddress: string };
  /** By group name. The radios of a group that has none take no part. */
  readonly gateways: ReadonlyMap<string, Gateway>;
  /** The link by which a gateway is reached, where that is not always the node's own. */
  linkTo?(gateway: Gateway): Link;
  readonly log?: ServerLog;
  /** A radio cannot be told what has become of its transmission, but an onlooker can. */
  readonly onRadio?: RadioStateHandler;
}

/**
 * The interworking function: floor control and RTP towards the MCPTT server, and USRP towards each
 * group's LMR gateway. It is the same code in virtual time and on real sockets.
 */
export class Iwf implements FleetFollower {
  readonly #fleet: Fleet;
  readonly #conferences: GroupConferences;
  readonly #closers = new Map<Group, () => void>();
  #dropped = 0;

  constructor(ports: NetworkPorts, fleet: Fleet, options: IwfOptions) {
    const { sipPort, trunk, gateways, log } = options;
    const route = { link: trunk.link, peerAddress: trunk.serverAddress, sipPort };
    this.#conferences = new GroupConferences(siteOf(ports, fleet, log), fleet, "iwf", route);
    this.#fleet = fleet;
    for (const group of this.#conferences.refresh()) {
      const gateway = gateways.get(group.name);
      if (gateway && group.members.some((user) => user.radio === "lmr")) {
        this.#connect(ports, fleet, group, gateway, options);
      }
    }
  }

  /** Datagrams dropped as malformed or from a stranger. */
  get dropped(): number {
    return this.#dropped + this.#conferences.dropped;
  }

  cutOff(group: Group, talker: User): void {
    this.#conferences.of(group).cutOff?.(talker);
  }

  refresh(): void {
    for (const [group, close] of this.#closers) {
      if (this.#fleet.groups.get(group.name) === group) continue;
      close();
      this.#closers.delete(group);
    }
    this.#conferences.refresh();
  }

  close(): void {
    for (const close of this.#closers.values()) close();
    this.#conferences.close();
  }

  #connect(
    ports: NetworkPorts,
    fleet: Fleet,
    group: Group,
    gateway: Gateway,
    { onRadio, linkTo }: IwfOptions,
  ): void {
    const link = linkTo?.(gateway) ?? ports.link;
    // Gateways often send from another port than they listen on, so only the address is checked.
    const socket = link.open(gateway.localPort, (bytes, address) => {
      const packet = address === gateway.address ? decodeUsrp(bytes) : undefined;
      if (packet) line.receive(packet);
      else this.#dropped++;
    });
    const events: LmrEvents = {
      keyed: (name) => radios.keyed(name),
      voice: (samples, frame) => radios.voice(samples, frame),
      unkeyed: () => radios.unkeyed(),
    };
    const transmit = (bytes: Uint8Array): void => socket.send(bytes, gateway);
    const line: UsrpLine = new UsrpLine(ports.clock, transmit, events, new Pacer(ports.clock));
    const radios = new LmrGroup(ports, fleet, group, this.#conferences.of(group), line, onRadio);
    this.#closers.set(group, () => {
      radios.close();
      line.close();
      socket.close();
    });
  }
}
