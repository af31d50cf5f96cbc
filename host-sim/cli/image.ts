import type { Command } from "commander";
import type { ImageOptions } from "../device/image.js";
import { boardsHelp } from "./flash.js";

export function addImageCommand(program: Command): void {
  program
    .command("image")
    .description("build one whole image for a board, with nobody's settings in it")
    .requiredOption("--board <board>", "one of the boards below")
    .requiredOption("--out <file>", "where to write it")
    .addHelpText("after", boardsHelp)
    .action(async (options: ImageOptions) => {
      const { image } = await import("../device/image.js");
      await image(options);
    });
}
