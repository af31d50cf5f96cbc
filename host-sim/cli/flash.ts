import { type Command, Option } from "commander";
import { listBoards } from "../device/boards.js";
import type { FlashOptions } from "../device/flash.js";
import { Progress } from "./progress.js";

type Flags = Partial<FlashOptions> & { readonly web?: boolean };

export function addFlashCommand(program: Command): void {
  program
    .command("flash")
    .description("write the firmware and one user's settings to a board")
    .argument("[fleet]", "a fleet file; --self-test needs none")
    .option("--user <name>", "whose handset this is")
    .option("--board <board>", "one of the boards below (default: the user's, in the fleet)")
    .option("--port <path>", "the serial port (default: the only USB one)")
    .option("--image <file>", "write this file from keyup image (default: build one, once)")
    .addOption(new Option("--settings-only", "leave the firmware as it is").conflicts("image"))
    .option("--dry-run", "show what would be done, and do none of it")
    .option("--self-test", "flash a test of the loudspeaker, microphone and buttons instead")
    .addOption(
      new Option("--web", "flash one handset after another from a page").conflicts([
        "port",
        "dryRun",
        "selfTest",
      ]),
    )
    .addHelpText("after", boardsHelp)
    .action(async (path: string | undefined, flags: Flags, command: Command) => {
      if (flags.web)
        return flashFromPage(path ?? command.error("error: --web needs a fleet"), flags);
      const { flash, boardInFleet } = await import("../device/flash.js");
      const board =
        flags.board ??
        boardInFleet(path, flags.user) ??
        command.error("error: required option '--board <board>' not specified");
      let bar: Progress | undefined;
      const say = (line: string): void => {
        bar?.clear();
        console.error(line);
      };
      const progress = (share: number): void => {
        if (!bar) say("Writing the firmware.");
        bar ??= new Progress("firmware");
        bar.show(share);
      };
      await flash(path, { ...flags, board }, { say, progress }).finally(() => bar?.clear());
    });
}

async function flashFromPage(path: string, flags: Flags): Promise<void> {
  const { startFlashing } = await import("../console/flashing/start-flashing.js");
  const site = await startFlashing(path, flags, console.log);
  console.log(`Open ${site.url} in Chrome or Edge.`);
  console.log("Keep the link to yourself: it gives out the fleet's secrets. Stop with Ctrl-C.");
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, site.close);
}

export function boardsHelp(): string {
  const rows = listBoards().map(({ name, title }) => `  ${name.padEnd(24)}${title}`);
  return ["", "Boards:", ...rows].join("\n");
}
