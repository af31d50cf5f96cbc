import type { Command } from "commander";
import { listBoards } from "../device/boards.js";
import type { FlashOptions } from "../device/flash.js";

export function addFlashCommand(program: Command): void {
  program
    .command("flash")
    .description("build one user's handset with the Moddable SDK, and flash it")
    .argument("[fleet]", "a fleet file; --self-test needs none")
    .option("--user <name>", "whose handset this is")
    .requiredOption("--board <board>", "one of the boards below")
    .option("--port <path>", "the serial port (default: the only USB one)")
    .option("--dry-run", "show what would be done, and do none of it")
    .option("--self-test", "flash a test of the loudspeaker, microphone and buttons instead")
    .addHelpText("after", boardsHelp)
    .action(async (path: string | undefined, options: FlashOptions) => {
      const { flash } = await import("../device/flash.js");
      await flash(path, options);
    });
}

export function boardsHelp(): string {
  const rows = listBoards().map(({ name, title }) => `  ${name.padEnd(24)}${title}`);
  return ["", "Boards:", ...rows].join("\n");
}
