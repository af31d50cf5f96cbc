import { isIPv4 } from "node:net";
import { type Command, InvalidArgumentError } from "commander";
import { MAX_PORT, wholeNumberOf } from "../files/whole-number.js";
import type { ServeOptions } from "../server/serve.js";

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("run the server and the IWF on real sockets")
    .argument("<fleet>", "a fleet file")
    .option(
      "--host <address>",
      "the IPv4 address to listen on, or 0.0.0.0 for all",
      host,
      "127.0.0.1",
    )
    .option("--port <n>", "the SIP port (default: that of the fleet's server, or 5060)", (text) =>
      wholeNumberOf("--port", text, 1, MAX_PORT),
    )
    .option("--capture <file>", "write every packet to a capture for Wireshark")
    .option("--record <dir>", "keep the recorder's overridden private-call audio as WAV files")
    .option("--allow-open", "listen beyond loopback even though the fleet has no passwords")
    .action(async (path: string, options: ServeOptions) => {
      const { readFleetFor } = await import("../fleet/read-fleet.js");
      const { serve } = await import("../server/serve.js");
      const stop = serve(readFleetFor("server", path), options, console);
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, stop);
    });
}

function host(text: string): string {
  if (text === "localhost") return "127.0.0.1";
  if (isIPv4(text)) return text;
  throw new InvalidArgumentError("Give an IPv4 address of this machine, such as 192.168.1.10.");
}
