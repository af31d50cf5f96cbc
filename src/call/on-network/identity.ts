// The names by which a server knows this handset and those whom it calls.
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Settings } from "../../settings.js";
import { mcpttId } from "../../wire/mcptt-id.js";
import { bytesOf } from "../../wire/sip-text.js";
import { toHex } from "../../wire/text.js";

/** The public address, which is registered. It is the MCPTT ID unless the fleet gives another. */
export function addressOf({ sip, self }: Settings): string {
  return sip?.uri ?? self.uri;
}

export function registrarOf(settings: Settings): string {
  const address = addressOf(settings);
  return `sip:${address.slice(address.indexOf("@") + 1)}`;
}

export function digestUserOf(settings: Settings): string {
  const address = addressOf(settings);
  return settings.sip?.digestUser ?? address.slice(address.indexOf(":") + 1, address.indexOf("@"));
}

/** The MCPTT client ID (TS 24.379 4.10). As a UUID made from a name, it outlasts a restart. */
export function clientIdOf(crypto: Crypto, { self }: Settings): string {
  const hex = toHex(crypto.md5(bytesOf(`keyup ${self.uri}`)));
  const fields = `${hex.slice(0, 8)}-${hex.slice(8, 12)}-3${hex.slice(13, 16)}-8${hex.slice(17, 20)}`;
  return `urn:uuid:${fields}-${hex.slice(20)}`;
}

export function uriOfUser({ names, domain }: Settings, name: string): string {
  return names?.find((it) => it.name === name)?.uri ?? mcpttId(name, domain);
}
