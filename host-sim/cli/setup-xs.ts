import type { Command } from "commander";

export function addSetupXsCommand(program: Command): void {
  program
    .command("setup-xs")
    .description("build the XS engine for `keyup run --engine xs` (needs make and a C compiler)")
    .action(async () => {
      const { enginePath, installEngine, isEngineInstalled } = await import(
        "../simulator/xs/install.js"
      );
      if (!isEngineInstalled()) {
        console.error("Building the XS engine. This takes a minute or two.");
        installEngine();
      }
      console.log(`The XS engine is installed: ${enginePath()}`);
    });
}
