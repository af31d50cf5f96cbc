import type { Command } from "commander";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write a starter fleet and scenario, with fresh passwords and keys")
    .argument("[dir]", "the folder to write to", ".")
    .action(async (folder: string) => {
      const { writeStarter } = await import("./starter.js");
      const { shellWord } = await import("../files/words.js");
      const { fleet, scenario, secrets } = writeStarter(folder);
      console.log(`Wrote ${fleet}, ${scenario} and ${secrets}.`);
      console.log("Git ignores the secrets file, so keep a private copy of it.");
      console.log(`Next: keyup run ${shellWord(scenario)} --out out`);
    });
}
