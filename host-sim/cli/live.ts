import type { Command } from "commander";
import type { LiveFlags } from "../console/start-live.js";

export function addLiveCommand(program: Command): void {
  program
    .command("live")
    .description("try the radios in a browser, with your own voice")
    .argument("[fleet]", "a fleet file (default: a demo fleet)")
    .option("--port <n>", "the page's port (default: 8380, or any that is free)")
    .option("--server <host:port>", "use a running `keyup serve` instead of a simulated server")
    .option("--user <name...>", "put only these users on the page; needed with --server")
    .option("--board <board>", "play this board for each handset that has none in the fleet")
    .action(async (path: string | undefined, flags: LiveFlags) => {
      const { startLive } = await import("../console/start-live.js");
      const { url, note } = await startLive(path, flags);
      if (note) console.error(note);
      console.log(`Open ${url} in a browser. Ctrl-C stops it.`);
    });
}
