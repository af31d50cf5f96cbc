import { type Command, Option } from "commander";
import { EXIT_FAILED } from "./exit-status.js";
import type { RunFlags } from "./run-scenarios.js";

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .description("run scenarios in virtual time, and check what they expect")
    .argument("<scenario...>", "scenario files, in YAML or JSON")
    .option("--out <dir>", "where the outputs go (default: out/NAME)")
    .option("--seed <n>", "use this seed instead of the scenario's")
    .addOption(
      new Option("--engine <name>", "what runs the firmware")
        .choices(["node", "xs"])
        .default("node"),
    )
    .option("--no-audio", "write no WAV files")
    .option("--logs", "print each handset's log, as keyup logs does for a real one")
    .action(async (paths: string[], flags: RunFlags) => {
      const { runScenarios } = await import("./run-scenarios.js");
      if (!(await runScenarios(paths, flags))) process.exitCode = EXIT_FAILED;
    });
}
