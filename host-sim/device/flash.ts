// `keyup flash`. Secrets reach the SDK in one file, in a private folder that is removed after.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import type { Provisioning } from "../../hal/provisioning.js";
import { InputError } from "../files/input-error.js";
import { userNamed } from "../fleet/names.js";
import { readFleet } from "../fleet/read-fleet.js";
import { type BoardSpec, boardNamed } from "./boards.js";
import { planText } from "./plan-text.js";
import { checkFit, provisioningFor } from "./provision.js";
import { findPort } from "./serial-port.js";
import { buildFolder, stagedManifest, stageFor } from "./stage.js";
import { findIdf, findSdk, type Sdk } from "./toolchain.js";

export interface FlashOptions {
  readonly board: string;
  readonly user?: string;
  readonly port?: string;
  readonly dryRun?: boolean;
  readonly selfTest?: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function flash(fleetPath: string | undefined, options: FlashOptions): Promise<void> {
  const board = boardNamed(options.board);
  const provisioning = provision(fleetPath, options, board);
  const [sdk, idf, port] = [
    findSdk(),
    findIdf(),
    findPort(options.port ?? process.env.UPLOAD_PORT),
  ];
  const missing = [sdk, idf, port].flatMap((need) => need.missing ?? []);
  if (options.dryRun || missing.length === 0) {
    const commands = commandsFor(board, "BUILD").map((args) => ["mcconfig", ...args].join(" "));
    console.log(planText({ board, provisioning, sdk, idf, port, commands }));
  }
  if (options.dryRun) {
    console.error(["", ...missing, "This was a dry run: nothing was built or flashed."].join("\n"));
    return;
  }
  if (!sdk.found || missing.length > 0) throw new InputError(missing.join("\n"));
  // A compiler cache would keep a copy of the secrets.
  const env = {
    ...sdk.found.env,
    KEYUP_BOARD: board.name,
    UPLOAD_PORT: port.found,
    CCACHE_DISABLE: "1",
  };
  await buildAndFlash({ ...sdk.found, env }, board, provisioning);
  console.log("Flashed. If the handset does not start by itself, press its reset button.");
}

function provision(
  path: string | undefined,
  options: FlashOptions,
  board: BoardSpec,
): Provisioning {
  const fleet = path === undefined ? undefined : readFleet(path);
  const user = fleet && options.user !== undefined ? userNamed(fleet, options.user) : undefined;
  if (options.selfTest) return { wifi: fleet?.wifi };
  if (!fleet || !user) throw new InputError("Give a fleet file and --user NAME, or --self-test.");
  for (const warning of checkFit(fleet, user, board)) console.error(warning);
  return provisioningFor(fleet, user);
}

/** The SDK's default target would go on to a serial monitor, and never end. */
function commandsFor(board: BoardSpec, folder: string): string[][] {
  const common = ["-m", "-p", board.platform, "-o", folder];
  return ["build", "deploy"].map((target) => [...common, "-t", target, stagedManifest(folder)]);
}

async function buildAndFlash(sdk: Sdk, board: BoardSpec, keyup: Provisioning): Promise<void> {
  let child: ChildProcess | undefined;
  let stopped = false;
  const stop = (signal: NodeJS.Signals): void => {
    stopped = true;
    // The whole group, so that no compiler is still writing when the folder is removed.
    if (child?.pid && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const folder = buildFolder();
  try {
    stageFor(sdk, board, folder, keyup);
    for (const args of commandsFor(board, folder)) {
      child = spawn("mcconfig", args, { env: sdk.env, stdio: ["ignore", 2, 2], detached: true });
      const [status] = await once(child, "close");
      if (stopped) throw new InputError("Stopped. Flash the board again before you use it.");
      if (status === 0) continue;
      throw new InputError(
        args.includes("build")
          ? "The build failed; the SDK's messages are above."
          : "Flashing failed; the SDK's messages are above. If the board did not answer, put it " +
              "in download mode (see docs/device.md) and try again.",
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
