import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Endpoint, Link } from "../../../hal/ports/link.js";
import type { Place } from "../../../src/settings.js";
import { SIP_PORT } from "../../../src/wire/sip-port.js";
import { type Fleet, type Gateway, hostNameOf, interworks } from "../../fleet/fleet.js";
import type { ServerLog } from "../../server/events.js";
import { Iwf } from "../../server/iwf/iwf.js";
import type { RadioStateHandler } from "../../server/iwf/lmr-group.js";
import { type FleetFollower, takeUp } from "../../server/live/take-up.js";
import { McpttServer } from "../../server/server.js";
import { NodeClock } from "../board/node-clock.js";
import { NodeLink } from "../board/node-link.js";
import { LmrSystem } from "../lmr/lmr-system.js";
import type { NodeInfo } from "../report/run-record.js";
import type { NetworkNode } from "../scenario/scenario.js";
import type { Medium } from "./medium.js";
import { SeededRandom } from "./seeded-random.js";
import type { WorldObserver } from "./world-observer.js";

/** The ports that DVSwitch uses for USRP by custom. */
const GATEWAY_PORT = 34001;
const FIRST_IWF_USRP_PORT = 32001;

export interface InfrastructureOptions {
  readonly fleet: Fleet;
  readonly seed: number;
  readonly clock: Clock;
  readonly medium: Medium;
  readonly crypto: Crypto;
  readonly observers: readonly WorldObserver[];
  readonly onRadio: RadioStateHandler;
}

interface Running {
  readonly clock: NodeClock;
  readonly link: NodeLink;
  /** Its own copy, which it changes in place. */
  readonly fleet: Fleet;
  readonly node: FleetFollower;
}

/** The wired nodes: the server, and where the fleet needs them the IWF and the LMR systems. */
export class Infrastructure {
  readonly nodes: NodeInfo[] = [];
  /** The address that the server starts with. */
  readonly server: Endpoint;
  /** Each LMR system, by its group's name. */
  readonly gateways = new Map<string, Gateway>();
  readonly systems: LmrSystem[] = [];
  readonly #options: InfrastructureOptions;
  readonly #serverLink: Link;
  readonly #iwfLink: Link | undefined;
  readonly #running = new Map<NetworkNode, Running>();
  readonly #powerOns = { server: 0, iwf: 0 };
  #fleet: Fleet;

  constructor(options: InfrastructureOptions) {
    this.#options = options;
    this.#fleet = options.fleet;
    this.#serverLink = this.#attach("server", "server");
    this.server = { address: addressOf(this.#serverLink), port: SIP_PORT };
    this.#announce();
    const groups = [...options.fleet.groups.values()];
    if (!groups.some(interworks)) return;
    this.#iwfLink = this.#attach("iwf", "iwf");
    for (const { name, members } of groups) {
      if (!members.some((user) => user.radio === "lmr")) continue;
      const link = this.#attach(`${name} (LMR)`, "gateway");
      const localPort = FIRST_IWF_USRP_PORT + this.gateways.size;
      const iwf = { address: addressOf(this.#iwfLink), port: localPort };
      this.systems.push(new LmrSystem({ clock: options.clock, link }, { port: GATEWAY_PORT, iwf }));
      this.gateways.set(name, { address: addressOf(link), port: GATEWAY_PORT, localPort });
    }
  }

  /** The server as it runs now. */
  get mcptt(): McpttServer {
    return this.#running.get("server")?.node as McpttServer;
  }

  /** Where a handset with this `server` in its settings looks: a name stays, and an address is ours. */
  placeFor(server: Place | undefined): Place {
    return { address: hostNameOf(server) ?? this.server.address, port: SIP_PORT };
  }

  /** As when the fleet file is saved under a running `keyup serve`. */
  takeUp(wanted: Fleet): void {
    this.#fleet = wanted;
    this.#announce();
    for (const { fleet, node } of this.#running.values()) takeUp(fleet, wanted, [node]);
  }

  /** A node that was running crashes first: it says goodbye to nobody and remembers nothing. */
  start(name: NetworkNode): void {
    const base = name === "server" ? this.#serverLink : this.#iwfLink;
    if (base === undefined) return;
    this.#running.get(name)?.clock.stop();
    this.#running.get(name)?.link.stop();
    const { seed, crypto, observers, clock: trueClock } = this.#options;
    const [clock, link] = [new NodeClock(trueClock), new NodeLink(base)];
    const random = new SeededRandom(seed, "node", name, this.#powerOns[name]++);
    const ports = { clock, link, random, crypto };
    const log: ServerLog = (event) => {
      for (const observer of observers) observer.log?.(name, event, trueClock.nowMs());
    };
    const fleet = structuredClone(this.#fleet);
    const node =
      name === "server" ? this.#startServer(ports, fleet, log) : this.#startIwf(ports, fleet, log);
    this.#running.set(name, { clock, link, fleet, node });
  }

  #announce(): void {
    const hostName = hostNameOf(this.#fleet.server);
    if (hostName !== undefined) this.#options.medium.announce("server", hostName);
  }

  #startServer(ports: NetworkPorts, fleet: Fleet, log: ServerLog): McpttServer {
    const { observers, clock } = this.#options;
    return new McpttServer(ports, fleet, {
      sipPort: SIP_PORT,
      trunk: this.#iwfLink && { link: ports.link, iwfAddress: addressOf(this.#iwfLink) },
      log,
      record: (packet, _transmission, { kind }) => {
        if (kind !== "private") return;
        for (const observer of observers) observer.recorded?.(packet, clock.nowMs());
      },
    });
  }

  #startIwf(ports: NetworkPorts, fleet: Fleet, log: ServerLog): Iwf {
    return new Iwf(ports, fleet, {
      sipPort: SIP_PORT,
      trunk: { link: ports.link, serverAddress: this.server.address },
      gateways: this.gateways,
      log,
      onRadio: this.#options.onRadio,
    });
  }

  #attach(name: string, kind: NodeInfo["kind"]): Link {
    if (this.#options.fleet.users.has(name)) return this.#attach(`${name}'`, kind);
    this.nodes.push({ name, kind });
    return this.#options.medium.attach(name, "wired");
  }
}

/** A wired link is never down. */
function addressOf(link: Link): string {
  return link.address() as string;
}
