// `keyup flash`.
import { InputError } from "../files/input-error.js";
import { userNamed } from "../fleet/names.js";
import { packSettings } from "../fleet/pack-settings.js";
import { readFleet } from "../fleet/read-fleet.js";
import { boardNamed } from "./boards.js";
import { imageSource, missingText } from "./image-source.js";
import { planText } from "./plan-text.js";
import { provision } from "./provision.js";
import { findPort } from "./serial-port.js";
import type { WriteOrder, WriteReport } from "./write-handset.js";

export interface FlashOptions {
  readonly board: string;
  readonly user?: string;
  readonly port?: string;
  readonly image?: string;
  readonly settingsOnly?: boolean;
  readonly dryRun?: boolean;
  readonly selfTest?: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function boardInFleet(
  path: string | undefined,
  user: string | undefined,
): string | undefined {
  return path === undefined || user === undefined
    ? undefined
    : userNamed(readFleet(path), user).board;
}

export async function flash(
  fleetPath: string | undefined,
  options: FlashOptions,
  report: WriteReport,
): Promise<void> {
  const board = boardNamed(options.board);
  const { provisioning, warnings } = provision(fleetPath, options, board);
  for (const warning of warnings) console.error(warning);
  const packedSettings = packSettings(provisioning);
  const source = options.settingsOnly ? undefined : imageSource(board, options.image);
  const port = await findPort(options.port ?? process.env.UPLOAD_PORT);
  const unbuildable = source?.missing ?? [];
  const missing = [...unbuildable, ...(port.missing === undefined ? [] : [port.missing])];
  if (options.dryRun || missing.length === 0) {
    console.log(planText({ board, provisioning, source, port }));
  }
  if (options.dryRun) {
    console.error(["", ...missing, "This was a dry run: nothing was built or flashed."].join("\n"));
    return;
  }
  if (unbuildable.length > 0) throw new InputError(missingText(missing));
  if (port.found === undefined) throw new InputError(port.missing);
  await write(port.found, { board, image: await source?.get(), packedSettings }, report);
  console.log("Flashed. If the handset does not start by itself, press its reset button.");
}

async function write(path: string, order: WriteOrder, report: WriteReport): Promise<void> {
  // These two take a while to load, and one has native code.
  const { serialCable } = await import("./serial-cable.js");
  const { writeHandset } = await import("./write-handset.js");
  const cable = await serialCable(path);
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    void cable.close();
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    await writeHandset(cable, order, report);
  } catch (error) {
    throw stopped ? new InputError("Stopped. Flash the board again before you use it.") : error;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
