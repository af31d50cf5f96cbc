// `keyup serve`: the simulator's server and IWF, on real sockets.
import { SIP_PORT } from "../../src/wire/sip-port.js";
import { InputError } from "../files/input-error.js";
import { type Fleet, type Gateway, interworks } from "../fleet/fleet.js";
import { startCapture } from "../sockets/capture.js";
import { LOOPBACK, nodePorts, UdpLink } from "../sockets/node-ports.js";
import { isLoopback } from "../sockets/own-address.js";
import { hasPasswords } from "./calls/gate.js";
import { eventText } from "./event-text.js";
import type { ServerLog } from "./events.js";
import { Iwf } from "./iwf/iwf.js";
import { Recordings } from "./recordings.js";
import { McpttServer } from "./server.js";

export interface ServeOptions {
  readonly host: string;
  readonly port?: number;
  readonly capture?: string;
  readonly record?: string;
  readonly allowOpen?: boolean;
}

/** The log goes to `log`, and warnings to `error`. */
export type Output = Pick<Console, "log" | "error">;

/** Returns once every socket is open. The function that it gives stops it all. */
export function serve(fleet: Fleet, options: ServeOptions, output: Output): () => void {
  for (const warning of checkOptions(fleet, options)) output.error(warning);
  const sipPort = options.port ?? fleet.server?.port ?? SIP_PORT;
  const say = (text: string): void => output.log(`${new Date().toISOString()} ${text}`);
  const log: ServerLog = (event) => say(eventText(event));
  const ports = nodePorts(options.host, fleet.server?.address);
  // Nothing on the trunk is authenticated, so it never leaves this machine.
  const link = new UdpLink(LOOPBACK);
  const parts: { close(): void }[] = [ports, link];
  const closeAll = (): void => {
    for (const part of parts.splice(0).reverse()) part.close();
  };
  try {
    const hasIwf = [...fleet.groups.values()].some(interworks);
    const recordings =
      options.record === undefined ? undefined : new Recordings(options.record, ports.clock, say);
    if (recordings) parts.push(recordings);
    const server = new McpttServer(ports, fleet, {
      sipPort,
      trunk: hasIwf ? { link, iwfAddress: LOOPBACK } : undefined,
      log,
      record: recordings && ((packet) => recordings.add(packet)),
    });
    parts.push(server);
    const trunk = { link, serverAddress: LOOPBACK };
    const iwf = hasIwf
      ? new Iwf(ports, fleet, { sipPort, trunk, gateways: gatewaysOf(fleet), log })
      : undefined;
    if (iwf) parts.push(iwf);
    // Last to open, so a second server that cannot start spares the first one's file. Last to close.
    if (options.capture !== undefined) {
      parts.unshift(startCapture(options.capture, ports.clock, [ports.link, link], say));
    }
    say(`Ready on ${ports.link.address()}:${sipPort}. ${admission(fleet)} Stop with Ctrl-C.`);
    return () => {
      if (parts.length === 0) return;
      closeAll();
      say(`Stopped. Datagrams dropped: ${server.dropped + (iwf?.dropped ?? 0)}.`);
    };
  } catch (error) {
    closeAll();
    throw error;
  }
}

/** Throws for options that are unsafe or can do nothing, and warns of likely mistakes. */
export function checkOptions(fleet: Fleet, { host, allowOpen, record }: ServeOptions): string[] {
  if (!isLoopback(host) && !hasPasswords(fleet) && !allowOpen) {
    throw new InputError(
      `This fleet has no passwords, so anyone who can reach ${host} could join as any user. ` +
        "Make passwords with `keyup keys`, or add --allow-open.",
    );
  }
  const { recorder } = fleet.privateCalls.overriddenAudioTo;
  if (record !== undefined && !recorder) {
    throw new InputError(
      "--record has nothing to keep: the fleet's privateCalls.overriddenAudioTo lists no recorder.",
    );
  }
  const warnings: string[] = [];
  const outOfReach = (at?: { address: string }): boolean =>
    at !== undefined && isLoopback(host) && !isLoopback(at.address);
  if (recorder && record === undefined) {
    warnings.push("The fleet has a recorder, but without --record nothing is kept.");
  }
  if (outOfReach(fleet.server)) {
    warnings.push(`Handsets look for ${fleet.server?.address}, but this is loopback. See --host.`);
  }
  for (const { name, gateway, members } of fleet.groups.values()) {
    if (outOfReach(gateway)) {
      warnings.push(`The gateway of ${name} cannot be reached from loopback. See --host.`);
    } else if (!gateway && members.some((user) => user.radio === "lmr")) {
      warnings.push(`${name} has LMR radios but no gateway, so they are not connected.`);
    }
  }
  return warnings;
}

function gatewaysOf(fleet: Fleet): Map<string, Gateway> {
  const groups = [...fleet.groups.values()];
  return new Map(groups.flatMap(({ name, gateway }) => (gateway ? [[name, gateway]] : [])));
}

function admission(fleet: Fleet): string {
  const keyed = [...fleet.users.values()].some((user) => user.key !== undefined);
  const who = hasPasswords(fleet) ? "Passwords are required" : "No passwords are asked for";
  return `${who}, and calls are ${keyed ? "encrypted" : "in the clear"}.`;
}
