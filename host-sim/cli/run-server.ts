// `keyup serve` as a process: its log, its signals, and what it serves beside the calls.
import type { Endpoint } from "../../hal/ports/link.js";
import { InputError } from "../files/input-error.js";
import { eventText } from "../server/event-text.js";
import type { ServerEvent } from "../server/events.js";
import { FleetWatcher } from "../server/live/fleet-watcher.js";
import { readingOf } from "../server/live/reading.js";
import { Service } from "../server/serve.js";
import { checkOptions, type ServeOptions } from "../server/serve-options.js";
import { PatientConsole } from "./patient-console.js";
import { onStopSignal } from "./stop-signals.js";

export interface ServeFlags extends ServeOptions {
  readonly log: keyof typeof FORMATS;
  readonly metrics?: Endpoint;
}

const FORMATS = {
  text: (time: string, event: ServerEvent): string => `${time} ${eventText(event)}`,
  json: (time: string, event: ServerEvent): string => JSON.stringify({ time, ...event }),
};

export async function runServer(path: string, flags: ServeFlags): Promise<void> {
  const reading = readingOf(path);
  for (const note of reading.notes) console.error(note);
  if ("mistakes" in reading) throw new InputError(reading.mistakes);
  for (const warning of checkOptions(reading.fleet, flags)) console.error(warning);

  const output = new PatientConsole();
  const service = new Service(reading.fleet, flags, (event) =>
    output.log(FORMATS[flags.log](new Date().toISOString(), event)),
  );
  const watcher = new FleetWatcher(path, reading.files, (next) => service.takeUp(next));
  const parts: { close(): unknown }[] = [service, watcher];
  const closeAll = (): Promise<unknown> => Promise.all(parts.reverse().map((part) => part.close()));
  process.on("SIGHUP", watcher.readSoon);
  try {
    if (flags.metrics) {
      const { serveMetrics } = await import("../server/metrics.js");
      parts.push(await serveMetrics(service, flags.metrics));
    }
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
