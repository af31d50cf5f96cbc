import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../files/input-error.js";

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("validate fleet or scenario files, and say what they hold")
    .argument("<file...>", "a fleet or a scenario, in YAML or JSON")
    .action(async (paths: string[]) => {
      const { checkFile } = await import("./check-file.js");
      const refusals = new Map<string, string>();
      const secretsRead = new Set<string>();
      for (const path of paths) {
        try {
          const { summary, secrets } = checkFile(path);
          if (secrets) secretsRead.add(resolve(secrets));
          console.log(
            [`${path} is valid.`, ...(paths.length === 1 ? ["", ...summary] : [])].join("\n"),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          refusals.set(resolve(path), error.message);
        }
      }
      // `*.yaml` names a fleet's secrets file too.
      for (const path of secretsRead) refusals.delete(path);
      if (refusals.size > 0) throw new InputError([...new Set(refusals.values())].join("\n"));
    });
}
