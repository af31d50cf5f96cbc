import { isIPv4 } from "node:net";
import type { Place } from "../../src/settings.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";
import type { Entry } from "../files/yaml/entry.js";
import { wholeNumber } from "../files/yaml/quantities.js";
import { ADDRESS, type Value, value } from "../files/yaml/values.js";
import type { Gateway } from "./fleet.js";

const PORT = wholeNumber(1, 65535);

const LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;
const MAX_NAME_LENGTH = 253;
const NO_HOST =
  "is neither a host name, such as ptt.local, nor an IPv4 address, such as 192.168.1.10";

/** An address as it is, and a name in the one spelling that handsets are given. */
export function hostIn(text: string): string | undefined {
  if (isIPv4(text)) return text;
  const name = text.toLowerCase().replace(/\.$/, "");
  if (name === "localhost") return "127.0.0.1";
  const isName = name.length <= MAX_NAME_LENGTH && name.split(".").every((it) => LABEL.test(it));
  // Resolvers would read 192.168.1 or 0x7f as an address.
  return isName && !/(^|\.)(\d+|0x[\da-f]*)$/.test(name) ? name : undefined;
}

const HOST: Value<string> = value((text, refuse) => hostIn(text) ?? refuse(NO_HOST));

const SERVER: Value<Place> = value((text, refuse) => {
  const [host = "", digits = String(SIP_PORT), extra] = text.split(":");
  const address = hostIn(host);
  const port = PORT.safeParse(digits).data;
  if (address && port && extra === undefined) return { address, port };
  return refuse(
    address && !text.includes("/")
      ? `does not end in one port from 1 to 65535, as in ${address}:${SIP_PORT}`
      : NO_HOST,
  );
});

/** `HOST`, `HOST:PORT`, or a map of the two. */
export function readServer(entry: Entry): Place | undefined {
  if (entry.tree.kind === "leaf") return entry.as(SERVER);
  const fields = entry.fields(["address", "port"], ["address"]);
  const port = fields.port?.as(PORT) ?? SIP_PORT;
  const address = fields.address?.as(HOST);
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
