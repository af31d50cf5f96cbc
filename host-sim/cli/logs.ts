import type { Command } from "commander";

export function addLogsCommand(program: Command): void {
  program
    .command("logs")
    .description("show a handset's log and its last crash, and follow it until Ctrl-C")
    .option("--port <path>", "the serial port (default: the only USB one)")
    .action(async (options: { port?: string }) => {
      const { logs } = await import("../device/logs.js");
      await logs(options.port ?? process.env.UPLOAD_PORT);
    });
}
