// Settings that are valid one by one, and cannot work. Every command names them, and one that would
// put them to use refuses.

import { isIPv4 } from "node:net";
import type { Endpoint } from "../../hal/ports/link.js";
import { networksOf } from "../../hal/provisioning.js";
import { isOneMachine } from "../../src/call/on-network/server-finder.js";
import { FRAME_MS } from "../../src/wire/rtp.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";
import { quote } from "../files/words.js";
import { timeText } from "../files/yaml/quantities.js";
import type { Fleet, Group } from "./fleet.js";
import { TIMER_DEFAULTS } from "./read-timers.js";
import { serverPorts } from "./server-ports.js";

export type Part = "handset" | "server";

export interface Remark {
  /** The keys that lead to the setting, from the top of the fleet. */
  readonly at: readonly string[];
  readonly cause: string;
}

export interface Fault extends Remark {
  readonly breaks: readonly Part[];
}

const BOTH: readonly Part[] = ["handset", "server"];
/** From a grant to the first voice: the permit tone, a frame, and two hops. */
const FIRST_VOICE_MS = 120;
const WPA_PASSWORD = /^([\0-\xff]{8,63}|[0-9a-f]{64})$/i;

/** Each timer that must be shorter than another, or than a time, and what happens otherwise. */
const TIMER_ORDER: readonly (readonly [string | number, string, string, readonly Part[]])[] = [
  ["grantRepeat", "grantLapse", "every long transmission is cut off", BOTH],
  [FIRST_VOICE_MS, "T1", "the floor is taken back before the first word", ["server"]],
  [FRAME_MS, "T103", "a talker is forgotten between two packets", BOTH],
  [FRAME_MS, "T203", "a talker is forgotten between two packets", ["handset"]],
  [FRAME_MS, "talkerQuiet", "anyone can talk over the talker", ["handset"]],
  ["queueRenewal", "T203", "a queued user loses her place", ["handset"]],
];

export function faultsIn(fleet: Fleet): Fault[] {
  const { server, wifi } = fleet;
  const ports = serverPorts(fleet, server?.port ?? SIP_PORT);
  const faults = timerFaults(fleet);
  for (const group of fleet.groups.values()) faults.push(...gatewayFaults(group, server, ports));
  const ofServer = server && (whyNoHost(server) ?? whyNoRoom(ports));
  if (ofServer) faults.push({ at: ["server"], cause: ofServer, breaks: BOTH });
  const networks = networksOf(wifi);
  for (const { ssid, password } of networks) {
    if (!password || WPA_PASSWORD.test(Buffer.from(password).toString("latin1"))) continue;
    const which = networks.length > 1 ? `the password of ${quote(ssid)}` : "this password";
    const cause = `no network takes ${which}, since WPA needs 8 to 63 bytes or 64 hex digits`;
    faults.push({ at: ["wifi"], cause, breaks: ["handset"] });
  }
  return faults;
}

function timerFaults({ timers }: Fleet): Fault[] {
  const all = { ...TIMER_DEFAULTS, ...timers };
  const msOf = (timer: string | number): number =>
    typeof timer === "number" ? timer : (all[timer] as number);
  return TIMER_ORDER.flatMap(([shorter, longer, outcome, breaks]) => {
    // 0 turns a timer off.
    if (msOf(longer) === 0 || msOf(shorter) < msOf(longer)) return [];
    const least = timeText(msOf(shorter));
    const than = typeof shorter === "number" ? least : `${shorter} (${least})`;
    const cause = `${longer} (${timeText(msOf(longer))}) must be longer than ${than}, or ${outcome}`;
    return [{ at: ["timers"], cause, breaks }];
  });
}

function gatewayFaults(
  { name, gateway }: Group,
  server: Endpoint | undefined,
  own: readonly number[],
): Fault[] {
  if (gateway === undefined) return [];
  const { address, port, localPort } = gateway;
  const isHere = address.startsWith("127.") || address === server?.address;
  const causes = [
    whyNoHost(gateway),
    own.includes(localPort) && `localPort ${localPort} is one of the server's own ports`,
    isHere && own.includes(port) && `port ${port} is one of the server's own ports`,
    isHere &&
      port === localPort &&
      "port and localPort are the same on one machine, so the IWF would hear only itself",
  ];
  return causes.flatMap((cause) =>
    cause ? [{ at: ["groups", name, "gateway"], cause, breaks: ["server" as const] }] : [],
  );
}

function whyNoHost({ address }: Endpoint): string | undefined {
  // lwIP goes by the first ".local" that it finds in a name.
  if (/\.local.*\.local$/.test(address)) return "a handset cannot look up a name with .local twice";
  if (!isIPv4(address) || isOneMachine(address)) return undefined;
  const hint = address.startsWith("0.")
    ? "; it is what --host takes, to listen on every address"
    : "";
  return `${address} is not the address of one machine${hint}`;
}

function whyNoRoom(ports: readonly number[]): string | undefined {
  const highest = ports.at(-1) as number;
  return highest > 0xffff
    ? `the server also uses ports up to ${highest}, and 65535 is the last`
    : undefined;
}
