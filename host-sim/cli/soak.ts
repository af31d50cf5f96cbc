import type { Command } from "commander";
import { EXIT_FAILED } from "./exit-status.js";
import type { SoakFlags } from "./run-soak.js";

export function addSoakCommand(program: Command): void {
  program
    .command("soak")
    .description("search for faults with random fleets, presses and network faults")
    .option("--seeds <n>", "how many seeds to run (default: 200, or 1 with --seed)")
    .option("--seed <n>", "the first seed (default: 1)")
    .option("--out <dir>", "where the scenarios that fail go", "out/soak")
    .option("--jobs <n>", "how many processes to use (default: one for each core)")
    .action(async (flags: SoakFlags) => {
      const { runSoak } = await import("./run-soak.js");
      if (!(await runSoak(flags))) process.exitCode = EXIT_FAILED;
    });
}
