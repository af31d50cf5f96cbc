// `keyup serve --console`: its certificate, its process, and what the log says of it.
import { hostname, networkInterfaces } from "node:os";
import { dirname, join, parse } from "node:path";
import { InputError } from "../../files/input-error.js";
import type { Service } from "../../server/serve.js";
import type { ServeOptions } from "../../server/serve-options.js";
import { LOOPBACK } from "../../sockets/node-ports.js";
import { ANY_ADDRESS, ipv4AddressesOf } from "../../sockets/own-address.js";
import { type Certificate, fingerprintOf, ownCertificate, readCertificate } from "./certificate.js";
import { ConsoleHost } from "./console-host.js";

export interface ConsoleOptions extends ServeOptions {
  readonly console: number;
  readonly consoleCert?: string;
  readonly consoleKey?: string;
}

export async function openConsole(
  service: Service,
  fleetPath: string,
  options: ConsoleOptions,
): Promise<{ close(): void }> {
  const { host, console: port, record } = options;
  // It follows the server's events from now on, and so misses nobody while the certificate is made.
  const consoleHost = new ConsoleHost(service, {
    at: { address: host, port },
    server: { address: host === ANY_ADDRESS ? LOOPBACK : host, port: service.sipPort },
    recordings: record,
  });
  try {
    const certificate = await certificateFor(service, fleetPath, options);
    await consoleHost.start(certificate);
    const text =
      `The console is at https://${service.address}:${port}/. Its certificate has the SHA-256 ` +
      `fingerprint ${fingerprintOf(certificate)}. \`keyup link\` makes a user's link to it.`;
    service.log({ type: "notice", text });
    return consoleHost;
  } catch (error) {
    consoleHost.close();
    throw error;
  }
}

async function certificateFor(
  { log, address, fleet }: Service,
  fleetPath: string,
  { consoleCert, consoleKey }: ConsoleOptions,
): Promise<Certificate> {
  if (consoleCert !== undefined) return readCertificate(consoleCert, consoleKey ?? consoleCert);
  if (consoleKey !== undefined) throw new InputError("--console-key needs --console-cert.");
  // systemd names a folder that the service may write in.
  const folder = process.env.STATE_DIRECTORY?.split(":")[0] ?? dirname(fleetPath);
  const addresses = ipv4AddressesOf(networkInterfaces()).map((it) => it.address);
  const names = [
    ...new Set(["localhost", hostname(), fleet.server?.address ?? address, address, ...addresses]),
  ];
  const path = join(folder, `${parse(fleetPath).name}.console.pem`);
  return ownCertificate(path, names, (text) => log({ type: "warning", text }));
}
