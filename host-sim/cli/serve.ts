import { isIPv4 } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Endpoint } from "../../hal/ports/link.js";
import { MAX_PORT, wholeNumberOf } from "../files/whole-number.js";
import type { ServeFlags } from "./run-server.js";

const LOOPBACK = "127.0.0.1";

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("run the server and the IWF on real sockets")
    .argument("<fleet>", "a fleet file, which is read again when it is saved")
    .option("--host <address>", "the IPv4 address to listen on, or 0.0.0.0 for all", host, LOOPBACK)
    .option("--port <n>", "the SIP port (default: that of the fleet's server, or 5060)", (text) =>
      wholeNumberOf("--port", text, 1, MAX_PORT),
    )
    .addOption(
      new Option("--log <format>", "the log's format").choices(["text", "json"]).default("text"),
    )
    .option("--capture <file>", "write every packet to a capture for Wireshark")
    .option("--record <dir>", "keep recorded groups and overridden private calls as WAV files")
    .option("--record-days <n>", "delete recordings after so many days (default: 30)", (text) =>
      wholeNumberOf("--record-days", text, 1, 36_500),
    )
    .option("--record-mb <n>", "delete the oldest beyond so many MB (default: 2000)", (text) =>
      wholeNumberOf("--record-mb", text, 1, 1e9),
    )
    .option("--metrics <[address:]port>", "serve /healthz and /metrics, on loopback by default", at)
    .option("--updates <dir>", "offer handsets the images in this folder, over the air")
    .option("--console <port>", "serve phones and dispatchers a page, over HTTPS", (text) =>
      wholeNumberOf("--console", text, 1, MAX_PORT),
    )
    .option("--console-cert <file>", "its certificate, as PEM (default: a self-made one)")
    .option("--console-key <file>", "that certificate's private key, if it is in another file")
    .option("--allow-open", "listen beyond loopback even though the fleet has no passwords")
    .action(async (path: string, flags: ServeFlags) => {
      const { runServer } = await import("./run-server.js");
      await runServer(path, flags);
    });
}

function host(text: string): string {
  if (text === "localhost") return LOOPBACK;
  if (isIPv4(text)) return text;
  throw new InvalidArgumentError("Give an IPv4 address of this machine, such as 192.168.1.10.");
}

function at(text: string): Endpoint {
  const colon = text.lastIndexOf(":");
  const port = wholeNumberOf("--metrics", text.slice(colon + 1), 1, MAX_PORT) as number;
  return { address: colon < 0 ? LOOPBACK : host(text.slice(0, colon)), port };
}
