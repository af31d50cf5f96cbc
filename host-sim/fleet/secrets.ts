// Passwords and keys, from the fleet or from its secrets file. No message here repeats a value.

import { z } from "zod";
import type { Wifi, WifiNetwork } from "../../hal/provisioning.js";
import { listOf, quote } from "../files/words.js";
import type { Entry, Fields } from "../files/yaml/entry.js";
import type { Value } from "../files/yaml/values.js";
import { checkVersion } from "../files/yaml/version.js";
import { Directory, NAME } from "./names.js";

export type Section = "users" | "groups";
export type SecretKind = "password" | "key";

/** One secret that a handset or an off-network group has, or lacks. */
export interface Slot {
  readonly section: Section;
  readonly name: string;
  readonly kind: SecretKind;
  /** Where the fleet names the owner. */
  readonly owner: Entry;
  readonly inline: Entry | undefined;
  readonly filed: Entry | undefined;
}

const KEY: Value<string> = z
  .string()
  .trim()
  .toLowerCase()
  .regex(
    /^[0-9a-f]{32}$/,
    "a key must be 32 hex digits; keyup keys makes one for each that lacks it",
  );

function exactText(maxBytes: number): Value<string> {
  return z
    .string()
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, "has a control character or a line break")
    .refine((text) => Buffer.byteLength(text) <= maxBytes, `is longer than ${maxBytes} bytes`);
}

const PASSWORD = exactText(128);
const SSID = exactText(32);
const WIFI_PASSWORD = exactText(64);
/** A handset keeps them all in its heap. */
const MAX_NETWORKS = 8;

/** Text that is kept byte for byte, so it is refused if YAML may have taken a part of it. */
function readExact(entry: Entry | undefined, schema: Value<string>): string | undefined {
  if (entry === undefined) return undefined;
  if (entry.tree.kind !== "leaf")
    return entry.fail('YAML takes "[" and "{" as its own; use quotes');
  if (entry.tree.clipped) {
    return entry.fail(
      'YAML cuts a value at " #" and drops a leading "&" or a line break; put it in quotes',
    );
  }
  if (entry.tree.bare && /^[“”„‘’]/.test(entry.tree.text)) {
    return entry.fail("curly quotes would become part of the value; use straight ones");
  }
  if (entry.isEmpty)
    return entry.fail("the value is missing; give it in quotes, or remove the key");
  return entry.as(schema);
}

export class Secrets {
  readonly slots: Slot[] = [];
  readonly #filed: Record<Section, Directory<Fields<SecretKind>>>;
  /** By network. A fleet's only network need not be named. */
  readonly #wifiPasswords = new Map<string | undefined, Entry | undefined>();
  readonly #keyOwners = new Map<string, string>();

  /** The file may hold names that the fleet no longer has; they are passed over. */
  constructor(file: Entry | undefined) {
    if (file) checkVersion(file);
    const fields = file?.fields(["version", "users", "groups", "wifi"]) ?? {};
    const section = (entry: Entry | undefined, kinds: readonly SecretKind[]) =>
      new Directory(
        "name",
        (entry?.named() ?? []).map(({ name, value }) => [name.as(NAME) ?? "", value.fields(kinds)]),
      );
    this.#filed = {
      users: section(fields.users, ["password", "key"]),
      groups: section(fields.groups, ["key"]),
    };
    for (const item of fields.wifi?.items() ?? []) {
      const { ssid, password } = item.fields(["ssid", "password"]);
      const name = readExact(ssid, SSID);
      if (this.#wifiPasswords.has(name)) item.fail("each network takes an ssid of its own");
      this.#wifiPasswords.set(name, password);
    }
  }

  ofHandset(name: string, owner: Entry, inline: Fields<SecretKind>) {
    const password = readExact(this.#take("users", name, "password", owner, inline), PASSWORD);
    const key = this.#readKey(name, this.#take("users", name, "key", owner, inline));
    return { ...(password && { password }), ...(key && { key }) };
  }

  ofRadio(inline: Fields<SecretKind>): undefined {
    return (inline.password ?? inline.key)?.fail("an LMR radio has no password or key");
  }

  ofGroup(name: string, owner: Entry, inline: Fields<"key">, offNetwork: boolean) {
    // Such a key would protect nothing, and the writer would think that it did.
    if (!offNetwork) return inline.key?.fail("an on-network group has no key: each member has one");
    const key = this.#readKey(name, this.#take("groups", name, "key", owner, inline));
    return key ? { key } : {};
  }

  /** A list of one is the same as that one. */
  ofWifi(entry: Entry): Wifi {
    const items = entry.tree.kind === "list" ? entry.items() : [entry];
    if (items.length === 0) entry.fail("lists no network; for ESP-NOW, remove the key");
    if (items.length > MAX_NETWORKS) entry.fail(`a handset holds ${MAX_NETWORKS} networks at most`);
    const unnamed = this.#wifiPasswords.get(undefined);
    if (items.length > 1) {
      unnamed?.fail(
        "the fleet has several networks, so say whose this is: " +
          'wifi: [{ ssid: "NAME", password: "..." }]',
      );
    }
    const networks: WifiNetwork[] = [];
    for (const item of items) {
      const fields = item.fields(["ssid", "password"], ["ssid"]);
      const ssid = readExact(fields.ssid, SSID) ?? "";
      const filed = either(this.#wifiPasswords.get(ssid), items.length > 1 ? undefined : unnamed);
      const password = readExact(either(fields.password, filed), WIFI_PASSWORD);
      if (ssid && networks.some((it) => it.ssid === ssid))
        item.fail(`${quote(ssid)} is listed twice`);
      networks.push({ ssid, ...(password && { password }) });
    }
    return networks.length === 1 ? (networks[0] as WifiNetwork) : networks;
  }

  /**
   * Refuses a fleet that is protected only in part.
   * @param usesServer Without a server, a handset has no use for a key of its own.
   */
  checkComplete(usesServer: boolean, fix: string): void {
    const has = (slot: Slot) => slot.inline !== undefined || slot.filed !== undefined;
    for (const kind of ["password", "key"] as const) {
      const slots = this.slots.filter((slot) => slot.kind === kind);
      const anyUser = slots.some((slot) => slot.section === "users" && has(slot));
      if (!slots.some(has)) continue;
      const lacking = slots.filter(
        (slot) => !has(slot) && (slot.section === "groups" || usesServer || anyUser),
      );
      const names = listOf(
        lacking.map((slot) => quote(slot.name)),
        "and",
      );
      const risk = kind === "key" ? "would talk in the clear" : "could be posed as by anyone";
      lacking[0]?.owner.fail(`others have a ${kind}, but not ${names}, who ${risk}; ${fix}`);
    }
  }

  #take(section: Section, name: string, kind: SecretKind, owner: Entry, own: Fields<SecretKind>) {
    const filed = this.#filed[section].get(name)?.[kind];
    this.slots.push({ section, name, kind, owner, inline: own[kind], filed });
    return either(own[kind], filed);
  }

  #readKey(name: string, entry: Entry | undefined): string | undefined {
    const key = entry?.as(KEY);
    if (key === undefined) return undefined;
    const other = this.#keyOwners.get(key);
    if (other !== undefined)
      entry?.fail(`${quote(other)} has the same key; no two may be the same`);
    this.#keyOwners.set(key, name);
    return key;
  }
}

function either(inline: Entry | undefined, filed: Entry | undefined): Entry | undefined {
  if (inline && filed) inline.fail(`is also given at ${filed.file}:${filed.line}; remove one`);
  return inline ?? filed;
}
