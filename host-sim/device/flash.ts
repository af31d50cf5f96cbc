// `keyup flash`.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Provisioning } from "../../hal/provisioning.js";
import { InputError } from "../files/input-error.js";
import { userNamed } from "../fleet/names.js";
import { provisioningFor } from "../fleet/provisioning.js";
import { readFleetFor } from "../fleet/read-fleet.js";
import { type BoardSpec, boardNamed } from "./boards.js";
import { mcconfig, withBuild } from "./build.js";
import { SETTINGS_OFFSET, settingsPartition } from "./partitions.js";
import { planText } from "./plan-text.js";
import { checkFit } from "./provision.js";
import { findPort } from "./serial-port.js";
import { findIdf, findSdk } from "./toolchain.js";

export interface FlashOptions {
  readonly board: string;
  readonly user?: string;
  readonly port?: string;
  readonly dryRun?: boolean;
  readonly selfTest?: boolean;
}

export async function flash(fleetPath: string | undefined, options: FlashOptions): Promise<void> {
  const board = boardNamed(options.board);
  const provisioning = provision(fleetPath, options, board);
  const partition = settingsPartition(provisioning);
  const [sdk, idf, port] = [
    findSdk(),
    findIdf(),
    findPort(options.port ?? process.env.UPLOAD_PORT),
  ];
  const missing = [sdk, idf, port].flatMap((need) => need.missing ?? []);
  if (options.dryRun || missing.length === 0) {
    const commands = (["build", "deploy"] as const).map((target) =>
      mcconfig(board, "BUILD", target).join(" "),
    );
    console.log(planText({ board, provisioning, sdk, idf, port, commands }));
  }
  if (options.dryRun) {
    console.error(["", ...missing, "This was a dry run: nothing was built or flashed."].join("\n"));
    return;
  }
  if (!sdk.found || missing.length > 0) throw new InputError(missing.join("\n"));
  const env = { ...sdk.found.env, UPLOAD_PORT: port.found };
  const stopped = "Stopped. Flash the board again before you use it.";
  const failure =
    "Flashing failed; the SDK's messages are above. If the board did not answer, put it " +
    "in download mode (see docs/device.md) and try again.";
  await withBuild({ sdk: { ...sdk.found, env }, board, stopped }, async ({ folder, run }) => {
    const file = join(folder, "settings.bin");
    writeFileSync(file, partition, { mode: 0o600 });
    await run(mcconfig(board, folder, "deploy"), failure);
    await run(
      ["esptool", "-p", `${port.found}`, "write-flash", `${SETTINGS_OFFSET}`, file],
      failure,
    );
  });
  console.log("Flashed. If the handset does not start by itself, press its reset button.");
}

function provision(
  path: string | undefined,
  options: FlashOptions,
  board: BoardSpec,
): Provisioning {
  const fleet = path === undefined ? undefined : readFleetFor("handset", path);
  const user = fleet && options.user !== undefined ? userNamed(fleet, options.user) : undefined;
  if (options.selfTest) return { wifi: fleet?.wifi };
  if (!fleet || !user) throw new InputError("Give a fleet file and --user NAME, or --self-test.");
  for (const warning of checkFit(fleet, user, board)) console.error(warning);
  return provisioningFor(fleet, user);
}
