// `keyup serve`: the simulator's server and IWF, on real sockets.
import { accessSync, constants } from "node:fs";
import { rateOf } from "../../src/voice/rate.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";
import { makeFolder } from "../files/save.js";
import {
  type Fleet,
  type Gateway,
  type Group,
  hostNameOf,
  interworks,
  type User,
} from "../fleet/fleet.js";
import { startCapture } from "../sockets/capture.js";
import { EveryAddressLink } from "../sockets/every-address-link.js";
import { LOOPBACK, nodePorts, UdpLink } from "../sockets/node-ports.js";
import { ANY_ADDRESS, isLoopback } from "../sockets/own-address.js";
import { Announcer } from "./announce/announcer.js";
import { followOutsideAddress } from "./announce/outside-address.js";
import { hasKeys, hasPasswords } from "./calls/gate.js";
import type { ServerEvent, ServerLog } from "./events.js";
import { Iwf } from "./iwf/iwf.js";
import { type FleetFollower, takeUp } from "./live/take-up.js";
import { Archive } from "./recording/archive.js";
import { Recordings } from "./recording/recordings.js";
import { recordingLimits, type ServeOptions } from "./serve-options.js";
import { McpttServer } from "./server.js";
import { ImageFolder } from "./updates/image-folder.js";

export class Service {
  /** It is changed in place, so it is always the one in force. */
  readonly fleet: Fleet;
  readonly sipPort: number;
  readonly server: McpttServer;
  readonly archive: Archive | undefined;
  /** False from a reading with a mistake until one without. */
  isFleetCurrent = true;
  /** Each is told of a change to the fleet, once the server and the IWF have taken it up. */
  readonly followers = new Set<FleetFollower>();
  readonly #listeners = new Set<ServerLog>();
  readonly #iwf: Iwf | undefined;
  readonly #recordings: Recordings | undefined;
  readonly address: string;
  /** Closed from the last to the first. */
  readonly #parts: { close(): unknown }[] = [];

  /** Every socket is open on return. `checkOptions` has passed. */
  constructor(fleet: Fleet, options: ServeOptions, log: ServerLog) {
    this.fleet = fleet;
    this.sipPort = options.port ?? fleet.server?.port ?? SIP_PORT;
    this.#listeners.add(log);
    const { sipPort, log: tell } = this;
    const { host, record, capture } = options;
    const ports = nodePorts(host, hostNameOf(fleet.server) ? undefined : fleet.server?.address);
    // Nothing on the trunk is authenticated, so it never leaves this machine.
    const link = new UdpLink(LOOPBACK);
    const hasIwf = [...fleet.groups.values()].some(interworks);
    this.address = ports.link.address();
    this.#parts.push(ports, link);
    try {
      this.server = new McpttServer(ports, fleet, {
        sipPort,
        trunk: hasIwf ? { link, iwfAddress: LOOPBACK } : undefined,
        log: tell,
        record: record === undefined ? undefined : (...voice) => this.#recordings?.add(...voice),
      });
      this.#parts.push(this.server);
      if (hasIwf) {
        const hearsLoopback = isLoopback(host) || host === ANY_ADDRESS;
        this.#iwf = new Iwf(ports, fleet, {
          sipPort,
          trunk: { link, serverAddress: LOOPBACK },
          gateways: gatewaysOf(fleet),
          linkTo: ({ address }) => (isLoopback(address) && !hearsLoopback ? link : ports.link),
          log: tell,
        });
        this.#parts.push(this.#iwf);
      }
      this.#parts.push(new Announcer(ports.clock, fleet, { address: host, port: sipPort }, tell));
      if (ports.link instanceof EveryAddressLink)
        followOutsideAddress(ports.clock, fleet, ports.link);
      // Files come last, so that a second server that cannot start spares those of the first.
      if (record !== undefined) {
        makeFolder(record, 0o700);
        accessSync(record, constants.W_OK);
        this.archive = new Archive(record);
        const terms = {
          rateHz: () => rateOf(fleet.codec),
          limits: () => recordingLimits(fleet, options),
        };
        this.#recordings = new Recordings(this.archive, ports.clock, terms, tell);
        this.#parts.unshift(this.#recordings);
      }
      if (options.updates !== undefined) {
        const { updates } = this.server;
        const images = new ImageFolder(options.updates, tell, () => updates.refresh());
        updates.firmwareFor = images.firmwareFor;
        this.#parts.push(images);
      }
      if (capture !== undefined) {
        const warn = (text: string): void => tell({ type: "warning", text });
        this.#parts.unshift(startCapture(capture, ports.clock, [ports.link, link], warn));
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  readonly log: ServerLog = (event: ServerEvent): void => {
    for (const listener of this.#listeners) listener(event);
  };

  /** Datagrams dropped as malformed, forged, replayed or from a stranger. */
  get dropped(): number {
    return this.server.dropped + (this.#iwf?.dropped ?? 0);
  }

  get greeting(): string {
    const keyed = hasKeys(this.fleet);
    const who = hasPasswords(this.fleet) ? "Passwords are required" : "No passwords are asked for";
    return `Ready on ${this.address}:${this.sipPort}. ${who}, and calls are ${keyed ? "encrypted" : "in the clear"}.`;
  }

  /** Tells `listener` of every event from now on. The function that it gives ends that. */
  listen(listener: ServerLog): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Revokes a talker's floor, on whichever side is the group's home. */
  cutOff(group: Group, talker: User): void {
    (group.home === "iwf" ? this.#iwf : this.server)?.cutOff(group, talker);
  }

  /** Puts a fleet in force, and gives the settings for which that takes a restart. */
  takeUp(fleet: Fleet): string[] {
    const nodes = this.#iwf ? [this.server, this.#iwf] : [this.server];
    return takeUp(this.fleet, fleet, [...nodes, ...this.followers]);
  }

  /** The sockets are closed on return. It settles once the files are finished too. */
  async close(): Promise<void> {
    const parts = this.#parts.splice(0).reverse();
    await Promise.all(parts.map((part) => part.close()));
  }
}

function gatewaysOf(fleet: Fleet): Map<string, Gateway> {
  const groups = [...fleet.groups.values()];
  return new Map(groups.flatMap(({ name, gateway }) => (gateway ? [[name, gateway]] : [])));
}
