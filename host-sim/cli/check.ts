import type { Command } from "commander";
import { InputError } from "../input-error.js";

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("validate fleet or scenario files, and say what they hold")
    .argument("<file...>", "a fleet or a scenario, in YAML or JSON")
    .action(async (paths: string[]) => {
      const { checkFile } = await import("../formats/check-file.js");
      const refusals: string[] = [];
      for (const path of paths) {
        try {
          const { summary, notes } = checkFile(path);
          for (const note of notes) console.error(note);
          console.log(
            [`${path} is valid.`, ...(paths.length === 1 ? ["", ...summary] : [])].join("\n"),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refusals.push(error.message);
        }
      }
      if (refusals.length > 0) throw new InputError(refusals.join("\n"));
    });
}
