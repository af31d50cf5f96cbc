// The addresses and names by which a server knows a fleet. Another make's may not be Keyup's own.
import { MAX_MCPTT_ID_BYTES } from "../../src/wire/mcptt-id.js";
import { quote } from "../files/words.js";
import type { Entry, Fields } from "../files/yaml/entry.js";
import { time } from "../files/yaml/quantities.js";
import { type Value, value } from "../files/yaml/values.js";
import type { Fleet, User } from "./fleet.js";

export const IDENTITY_KEYS = ["uri", "sipUri", "digestUser"] as const;

/** Neither has a character that SIP or XML would need escaped. */
const SIP_URI = /^sip:([\w.~+!*=-]|%[0-9A-F]{2})+@[A-Z\d]([A-Z\d.-]*[A-Z\d])?(:\d{1,5})?$/i;
const TEL_URI = /^tel:[\w.+-]+$/;
const REFRESH = time(1000, 1_800_000);

function uri(patterns: readonly RegExp[], example: string): Value<string> {
  return value((text, refuse) => {
    if (text.length > MAX_MCPTT_ID_BYTES) refuse(`is longer than ${MAX_MCPTT_ID_BYTES} characters`);
    const fits = /^[a-z]{3}:/.test(text) && patterns.some((pattern) => pattern.test(text));
    return fits ? text : refuse(`is not a URI such as ${example}`);
  });
}

export const MCPTT_ID = uri([SIP_URI, TEL_URI], "sip:4711@mc.example or tel:+15550100");
const ADDRESS_OF_RECORD = uri([SIP_URI], "sip:4711@ims.example");
const SERVICE = uri([SIP_URI, /^sip:[A-Z\d.-]+(:\d{1,5})?$/i], "sip:mcptt@mc.example");

const DIGEST_USER: Value<string> = value((text, refuse) =>
  /^[!#-[\]-~]{1,255}$/.test(text)
    ? text
    : refuse("is not a user name: up to 255 ASCII characters, with no space, quote or backslash"),
);

/** The keys of a user that were given. */
export function readIdentity(
  fields: Fields<(typeof IDENTITY_KEYS)[number]>,
): Partial<Pick<User, (typeof IDENTITY_KEYS)[number]>> {
  const uri = fields.uri?.as(MCPTT_ID);
  const sipUri = fields.sipUri?.as(ADDRESS_OF_RECORD);
  const digestUser = fields.digestUser?.as(DIGEST_USER);
  if (uri?.startsWith("tel:") && !fields.sipUri) {
    fields.uri?.fail("a handset cannot register under a tel: URI, so give the user a sipUri too");
  }
  return { ...(uri && { uri }), ...(sipUri && { sipUri }), ...(digestUser && { digestUser }) };
}

export function readSip(entry: Entry): Fleet["sip"] {
  const fields = entry.fields(["service", "refresh"]);
  return { service: fields.service?.as(SERVICE), refreshMs: fields.refresh?.as(REFRESH) };
}

/** Only a URI that was written out can clash, so that is where the mistake is shown. */
export function checkUrisDiffer(fields: Fields<"users" | "groups">, fleet: Fleet): void {
  const owners = new Map<string, { readonly name: string }[]>();
  const keyOf = (uri: string): string => uri.replace(/@.*/, (host) => host.toLowerCase());
  for (const owner of [...fleet.users.values(), ...fleet.groups.values()]) {
    const uris = "sipUri" in owner && owner.sipUri ? [owner.uri, owner.sipUri] : [owner.uri];
    for (const key of new Set(uris.map(keyOf)))
      owners.set(key, [...(owners.get(key) ?? []), owner]);
  }
  const entries = [fields.users, fields.groups].flatMap((map) => map?.named() ?? []);
  for (const written of entries.flatMap(({ value }) => [value.peek("uri"), value.peek("sipUri")])) {
    const uri = written?.as(MCPTT_ID);
    const [first, second] = (uri && owners.get(keyOf(uri))) || [];
    if (first && second) {
      written?.fail(`${quote(first.name)} and ${quote(second.name)} have the same URI`);
    }
  }
}
