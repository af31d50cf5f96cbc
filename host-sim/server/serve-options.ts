// What `keyup serve` is asked to do, and whether that suits the fleet.
import { InputError } from "../files/input-error.js";
import type { Fleet } from "../fleet/fleet.js";
import { isLoopback } from "../sockets/own-address.js";
import { hasKeys, hasPasswords } from "./calls/gate.js";
import type { Limits } from "./recording/archive.js";

const DEFAULT_RECORD_DAYS = 30;
const DEFAULT_RECORD_MB = 2000;
const DAY_MS = 86_400_000;

export interface ServeOptions {
  readonly host: string;
  readonly port?: number;
  readonly capture?: string;
  readonly record?: string;
  readonly recordDays?: number;
  readonly recordMb?: number;
  readonly updates?: string;
  /** Its TCP port. */
  readonly console?: number;
  readonly allowOpen?: boolean;
}

/** Throws for options that are unsafe or can do nothing, and warns of likely mistakes. */
export function checkOptions(fleet: Fleet, options: ServeOptions): string[] {
  const { record, recordDays, recordMb } = options;
  if (record !== undefined && !hasRecorder(fleet) && !recordsAGroup(fleet)) {
    throw new InputError(
      "--record has nothing to keep: the fleet's privateCalls.overriddenAudioTo lists no recorder, " +
        "and no group has record: true.",
    );
  }
  if (record === undefined && (recordDays ?? recordMb) !== undefined) {
    throw new InputError(
      "--record-days and --record-mb limit the folder of --record, so add that.",
    );
  }
  if (options.updates !== undefined && !hasKeys(fleet)) {
    throw new InputError(
      "--updates needs a fleet with keys, since a handset installs only what comes under its key. " +
        "Make them with `keyup keys`.",
    );
  }
  return checkFleet(fleet, options);
}

/** The part of that which is asked again of a fleet that has changed. */
export function checkFleet(fleet: Fleet, options: ServeOptions): string[] {
  const { host, allowOpen, record } = options;
  if (!isLoopback(host) && !hasPasswords(fleet) && options.console !== undefined) {
    throw new InputError(
      "This fleet has no passwords, so it gets no console beyond loopback. Make passwords with `keyup keys`.",
    );
  }
  if (!isLoopback(host) && !hasPasswords(fleet) && !allowOpen) {
    throw new InputError(
      `This fleet has no passwords, so anyone who can reach ${host} could join as any user. ` +
        "Make passwords with `keyup keys`, or add --allow-open.",
    );
  }
  const warnings: string[] = [];
  const outOfReach = (at?: { address: string }): boolean =>
    at !== undefined && isLoopback(host) && !isLoopback(at.address);
  if (record === undefined && (hasRecorder(fleet) || recordsAGroup(fleet))) {
    const what = hasRecorder(fleet) ? "has a recorder" : "records a group";
    warnings.push(`The fleet ${what}, but without --record nothing is kept.`);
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

/** Overridden private calls are rare and short, so a folder of only those has no limit unless asked. */
export function recordingLimits(fleet: Fleet, { recordDays, recordMb }: ServeOptions): Limits {
  const scale = recordsAGroup(fleet) ? 1 : Infinity;
  return {
    ageMs: (recordDays ?? scale * DEFAULT_RECORD_DAYS) * DAY_MS,
    bytes: (recordMb ?? scale * DEFAULT_RECORD_MB) * 1e6,
  };
}

function hasRecorder(fleet: Fleet): boolean {
  return fleet.privateCalls.overriddenAudioTo.recorder;
}

function recordsAGroup(fleet: Fleet): boolean {
  return [...fleet.groups.values()].some(({ record, mode }) => record && mode === "on-network");
}
