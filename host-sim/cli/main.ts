#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError } from "commander";
import { InputError } from "../input-error.js";
import { PACKAGE_ROOT } from "../package-root.js";
import { addCheckCommand } from "./check.js";
import { addFlashCommand } from "./flash.js";
import { addInitCommand } from "./init.js";
import { addKeysCommand } from "./keys.js";
import { addLiveCommand } from "./live.js";
import { addRunCommand } from "./run.js";
import { addServeCommand } from "./serve.js";
import { addSetupXsCommand } from "./setup-xs.js";
import { addSoakCommand } from "./soak.js";

const EXIT_BAD_INPUT = 2;

const { version, description } = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
) as { version: string; description: string };

const program = new Command("keyup").description(description).version(version).exitOverride();
addInitCommand(program);
addFlashCommand(program);
addCheckCommand(program);
addRunCommand(program);
addLiveCommand(program);
addKeysCommand(program);
addSetupXsCommand(program);
addServeCommand(program);
addSoakCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (error instanceof InputError || (error instanceof Error && "syscall" in error)) {
    console.error(error.message);
    process.exitCode = EXIT_BAD_INPUT;
  } else {
    throw error;
  }
}
