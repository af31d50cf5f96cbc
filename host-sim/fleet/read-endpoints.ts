import type { Endpoint } from "../../hal/ports/link.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";
import type { Entry } from "../files/yaml/entry.js";
import { wholeNumber } from "../files/yaml/quantities.js";
import { ADDRESS, type Value, value } from "../files/yaml/values.js";
import type { Gateway } from "./fleet.js";

const PORT = wholeNumber(1, 65535);

const SERVER: Value<Endpoint> = value((text, refuse) => {
  const [host = "", digits = String(SIP_PORT), extra] = text.split(":");
  const address = ADDRESS.safeParse(host).data;
  const port = PORT.safeParse(digits).data;
  if (address && port && extra === undefined) return { address, port };
  return refuse(`is not an IPv4 address, such as 192.168.1.10 or 192.168.1.10:${SIP_PORT}`);
});

/** `ADDRESS`, `ADDRESS:PORT`, or a map of the two. */
export function readServer(entry: Entry): Endpoint | undefined {
  if (entry.tree.kind === "leaf") return entry.as(SERVER);
  const fields = entry.fields(["address", "port"], ["address"]);
  const port = fields.port?.as(PORT) ?? SIP_PORT;
  const address = fields.address?.as(ADDRESS);
  return address === undefined ? undefined : { address, port };
}

export function readGateway(entry: Entry): Gateway | undefined {
  const keys = ["address", "port", "localPort"] as const;
  const fields = entry.fields(keys, keys);
  const address = fields.address?.as(ADDRESS);
  const port = fields.port?.as(PORT);
  const localPort = fields.localPort?.as(PORT);
  return address && port && localPort ? { address, port, localPort } : undefined;
}
