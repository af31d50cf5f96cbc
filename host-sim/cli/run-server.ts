// `keyup serve` as a process: its log, its signals, and what it serves beside the calls.
import type { Endpoint } from "../../hal/ports/link.js";
import { InputError } from "../files/input-error.js";
import { changesSince } from "../fleet/changes.js";
import { FleetWatcher } from "../fleet/fleet-watcher.js";
import { type Reading, readingOf } from "../fleet/reading.js";
import { eventText } from "../server/event-text.js";
import type { ServerEvent } from "../server/events.js";
import { Service } from "../server/serve.js";
import { checkFleet, checkOptions, type ServeOptions } from "../server/serve-options.js";
import { PatientConsole } from "./patient-console.js";
import { onStopSignal } from "./stop-signals.js";

export interface ServeFlags extends ServeOptions {
  readonly log: keyof typeof FORMATS;
  readonly metrics?: Endpoint;
  readonly consoleCert?: string;
  readonly consoleKey?: string;
}

const FORMATS = {
  text: (time: string, event: ServerEvent): string => `${time} ${eventText(event)}`,
  json: (time: string, event: ServerEvent): string => JSON.stringify({ time, ...event }),
};

export async function runServer(path: string, flags: ServeFlags): Promise<void> {
  if (flags.console === undefined && (flags.consoleCert ?? flags.consoleKey) !== undefined) {
    throw new InputError("--console-cert and --console-key are for --console, so add that.");
  }
  // A hang-up that comes while the server starts must not end it.
  let watcher: FleetWatcher | undefined;
  process.on("SIGHUP", () => watcher?.readSoon());
  // These follow the log, so they are loaded before the server has anything to tell it.
  const metrics = flags.metrics && (await import("../server/metrics.js"));
  const crew = flags.console && (await import("../console/crew/open-console.js"));
  const reading = readingOf(path);
  for (const note of reading.notes) console.error(note);
  if ("mistakes" in reading) throw new InputError(reading.mistakes);
  for (const warning of checkOptions(reading.fleet, flags)) console.error(warning);

  const output = new PatientConsole();
  const service = new Service(reading.fleet, flags, (event) =>
    output.log(FORMATS[flags.log](new Date().toISOString(), event)),
  );
  watcher = new FleetWatcher(path, reading, (next) => follow(service, next, flags));
  const parts: { close(): unknown }[] = [service, watcher];
  const closeAll = (): Promise<unknown> => Promise.all(parts.reverse().map((part) => part.close()));
  try {
    if (metrics) parts.push(await metrics.serveMetrics(service, flags.metrics as Endpoint));
    if (crew)
      parts.push(
        await crew.openConsole(service, path, { ...flags, console: flags.console as number }),
      );
  } catch (error) {
    await closeAll();
    throw error;
  }
  onStopSignal(async () => {
    await closeAll();
    service.log({ type: "notice", text: `Stopped. Datagrams dropped: ${service.dropped}.` });
  });
  service.log({ type: "notice", text: `${service.greeting} Stop with Ctrl-C.` });
}

/** Puts a fleet that has been read again in force, or says why it cannot, and logs what has changed. */
function follow(service: Service, reading: Reading, options: ServeOptions): void {
  const warn = (text: string): void => service.log({ type: "warning", text });
  try {
    if ("mistakes" in reading) throw new InputError(reading.mistakes);
    const warnings = checkFleet(reading.fleet, options);
    const changesMade = changesSince(service.fleet);
    const needRestart = service.takeUp(reading.fleet);
    const changes = changesMade();
    service.isFleetCurrent = true;
    for (const change of changes) service.log({ type: "changed", ...change });
    for (const text of [...reading.notes, ...warnings]) warn(text);
    if (needRestart.length > 0) warn(`Restart the server to change ${needRestart.join(", ")}.`);
    const outcome = changes.length > 0 ? "is in force" : "has no change to put in force";
    service.log({ type: "notice", text: `The fleet was read again, and ${outcome}.` });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    service.isFleetCurrent = false;
    for (const text of error.message.split("\n")) warn(text);
    warn("The fleet has a mistake, so nothing has changed.");
  }
}
