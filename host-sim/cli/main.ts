#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError } from "commander";
import { InputError } from "../files/input-error.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { addCheckCommand } from "./check.js";
import { EXIT_BAD_INPUT } from "./exit-status.js";
import { addFlashCommand } from "./flash.js";
import { addImageCommand } from "./image.js";
import { addInitCommand } from "./init.js";
import { addKeysCommand } from "./keys.js";
import { addLinkCommand } from "./link.js";
import { addLiveCommand } from "./live.js";
import { addLogsCommand } from "./logs.js";
import { addRunCommand } from "./run.js";
import { addServeCommand } from "./serve.js";
import { addSetupXsCommand } from "./setup-xs.js";
import { addSoakCommand } from "./soak.js";
import { isSystemError, systemErrorText } from "./system-error.js";

const { version, description } = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
) as { version: string; description: string };

const program = new Command("keyup")
  .description(description)
  .version(version)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();
addInitCommand(program);
addCheckCommand(program);
addRunCommand(program);
addLiveCommand(program);
addServeCommand(program);
addLinkCommand(program);
addFlashCommand(program);
addImageCommand(program);
addLogsCommand(program);
addKeysCommand(program);
addSoakCommand(program);
addSetupXsCommand(program);

// A run must finish its files, and handsets keep their server, though what read the output has gone.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (error instanceof InputError || isSystemError(error)) {
    console.error(error instanceof InputError ? error.message : systemErrorText(error));
    process.exitCode = EXIT_BAD_INPUT;
  } else {
    throw error;
  }
}
