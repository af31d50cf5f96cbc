// Runs the SDK and ESP-IDF. No settings ever reach them.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { InputError } from "../files/input-error.js";
import type { BoardSpec } from "./boards.js";
import { buildFolder, stagedManifest, stageFor } from "./stage.js";
import type { Sdk } from "./toolchain.js";

export interface BuildOrder {
  readonly sdk: Sdk;
  readonly board: BoardSpec;
  /** Where to build. It is kept, so a later build there does only what changed. */
  readonly folder?: string;
}

export interface Build {
  readonly folder: string;
  /** Runs a program of the SDK or ESP-IDF. If it fails, throws an error that says `failure`. */
  run(command: readonly string[], failure: string): Promise<void>;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The SDK's default target would go on to a serial monitor, and never end. */
export function mcconfig(board: BoardSpec, folder: string): string[] {
  const manifest = stagedManifest(folder);
  return ["mcconfig", "-m", "-p", board.platform, "-o", folder, "-t", "build", manifest];
}

/** Builds a release and hands it to `use`. Unless the order names a folder, nothing is left. */
export async function withBuild(
  order: BuildOrder,
  use: (build: Build) => Promise<void>,
): Promise<void> {
  const { sdk, board } = order;
  const env = { ...sdk.env, KEYUP_BOARD: board.name };
  let child: ChildProcess | undefined;
  let stopped = false;
  const stop = (signal: NodeJS.Signals): void => {
    stopped = true;
    // The whole group, so that no compiler is still writing when the folder is removed.
    if (child?.pid && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, signal);
  };
  const run: Build["run"] = async ([program = "", ...args], failure) => {
    child = spawn(program, args, { env, stdio: ["ignore", 2, 2], detached: true });
    const [status] = await once(child, "close");
    if (stopped) throw new InputError("Stopped.");
    if (status !== 0) throw new InputError(failure);
  };
  const folder = order.folder ?? buildFolder();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    stageFor(sdk, board, folder);
    await run(mcconfig(board, folder), "The build failed; the SDK's messages are above.");
    await use({ folder, run });
  } finally {
    if (order.folder === undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
