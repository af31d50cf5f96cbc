import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { Document, isAlias, isMap, isScalar, Pair, YAMLMap } from "yaml";
import { InputError } from "../files/input-error.js";
import { keepFromGit, replaceFile, SECRETS_SUFFIX } from "../files/save.js";
import { readTextFile } from "../files/text-file.js";
import { advice, foldName, quote } from "../files/words.js";
import { Entry } from "../files/yaml/entry.js";
import { Mistakes } from "../files/yaml/mistakes.js";
import { readFile } from "../files/yaml/read-file.js";
import { checkVersion, FORMAT_VERSION } from "../files/yaml/version.js";
import { nameNode, quoted } from "../files/yaml/yaml-nodes.js";
import { parseYaml } from "../files/yaml/yaml-syntax.js";
import type { Fleet } from "./fleet.js";
import { Directory } from "./names.js";
import { fleetWith, secretsPathOf } from "./read-fleet.js";
import { Secrets, type Slot } from "./secrets.js";

const OWNER_ONLY = 0o600;
const HEADING = ` Passwords and keys. Keep a private copy of this file, and keep it out of git.
 "keyup keys" adds what is missing, and "keyup keys --renew NAME" replaces one user's.`;

export interface SecretsChange {
  readonly path: string;
  readonly made: readonly Slot[];
  /** The handsets that need the new secrets. */
  readonly handsets: readonly string[];
  /** Those of them that can fetch theirs from the server, since their own key stays. */
  readonly fetching: readonly string[];
  /** Whether the fleet file gained its `secrets` key. */
  readonly linked: boolean;
}

/** Makes each password and key that a fleet lacks, and new ones for each user or group in `renew`. */
export function makeSecrets(fleetPath: string, renew: readonly string[] = []): SecretsChange {
  return readFile(fleetPath, (root, _, mistakes) => completeSecrets(root, renew, mistakes));
}

function completeSecrets(root: Entry, renew: readonly string[], mistakes: Mistakes): SecretsChange {
  const fleetPath = root.file;
  checkVersion(root);
  const named = secretsPathOf(root, dirname(fleetPath));
  const path = named ?? join(dirname(fleetPath), parse(fleetPath).name + SECRETS_SUFFIX);
  const secrets = new Secrets(hasText(path) ? Entry.ofFile(path, mistakes) : undefined);
  const fleet = fleetWith(root, secrets);
  mistakes.throwIfAny();

  const renewed = new Set(renew.flatMap((name) => slotsToRenew(fleet, secrets.slots, name)));
  for (const { inline } of renewed) inline?.fail("is given in the fleet; remove it, then renew");
  mistakes.throwIfAny();
  const made = secrets.slots.filter((slot) => renewed.has(slot) || !(slot.inline ?? slot.filed));

  // The fleet is changed last, so it never names a file that is not yet whole.
  if (made.length > 0 || existsSync(path)) keepFromGit(path);
  if (made.length > 0) replaceFile(path, withFreshSecrets(path, made), OWNER_ONLY);
  const linked = named === undefined && existsSync(path);
  if (linked) replaceFile(fleetPath, withSecretsKey(fleetPath, path), statSync(fleetPath).mode);
  const handsets = made.flatMap(({ section, name }) =>
    section === "users" ? [name] : (fleet.groups.get(name)?.members.map((user) => user.name) ?? []),
  );
  const rekeyed = new Set(
    made
      .filter(({ section, kind }) => section === "users" && kind === "key")
      .map(({ name }) => name),
  );
  const all = [...new Set(handsets)];
  const fetching = fleet.wifi && fleet.server ? all.filter((name) => !rekeyed.has(name)) : [];
  return { path, made, handsets: all, fetching, linked };
}

function hasText(path: string): boolean {
  return existsSync(path) && readTextFile(path).text.trim() !== "";
}

/** A handset holds its user's secrets and the keys of that user's off-network groups. */
function slotsToRenew(fleet: Fleet, slots: readonly Slot[], name: string): Slot[] {
  const user = new Directory("user", fleet.users).get(name);
  const group = user ? undefined : new Directory("group", fleet.groups).get(name);
  const renewed = slots.filter((slot) => {
    if (slot.section === "users") return slot.name === user?.name;
    const owner = fleet.groups.get(slot.name);
    return owner === group || (user && owner?.members.includes(user));
  });
  if (renewed.length > 0) return renewed;
  if (user) throw new InputError(`${quote(user.name)} is an LMR radio, which has no secrets`);
  if (group) throw new InputError(`${quote(group.name)} is on-network: renew its members instead`);
  const names = [...new Set(slots.map((slot) => slot.name))];
  throw new InputError(
    `--renew: unknown user ${quote(name)}; ${advice(name, names)}\n` +
      "For a user who has left the fleet, renew each off-network group that the user was in.",
  );
}

/** Edits the document, so that the file keeps its comments and all else in it. */
function withFreshSecrets(path: string, slots: readonly Slot[]): string {
  const document: Document = hasText(path)
    ? parseYaml(readTextFile(path).text, path, new Mistakes()).document
    : Object.assign(new Document({ version: FORMAT_VERSION }), { commentBefore: HEADING });
  if (!isMap(document.contents)) document.contents = new YAMLMap();
  const indexes = new Map<YAMLMap, Map<string, Pair>>();

  function pairIn(map: YAMLMap, key: string): Pair {
    const index =
      indexes.get(map) ??
      new Map(map.items.map((pair) => [isScalar(pair.key) ? foldName(`${pair.key}`) : "", pair]));
    indexes.set(map, index);
    const pair = index.get(foldName(key)) ?? new Pair(nameNode(key));
    if (!index.has(foldName(key))) map.items.push(pair);
    index.set(foldName(key), pair);
    return pair;
  }

  function mapIn(map: YAMLMap, key: string): YAMLMap {
    const pair = pairIn(map, key);
    if (isAlias(pair.value)) pair.value = pair.value.resolve(document)?.clone();
    if (!isMap(pair.value)) pair.value = new YAMLMap();
    return pair.value as YAMLMap;
  }

  for (const { section, name, kind } of slots) {
    const fresh = randomBytes(16).toString(kind === "key" ? "hex" : "base64url");
    const pair = pairIn(mapIn(mapIn(document.contents as YAMLMap, section), name), kind);
    const comment = isScalar(pair.value) ? pair.value.comment : undefined;
    pair.value = Object.assign(quoted(fresh), { comment });
  }
  return document.toString({ lineWidth: 0 });
}

/** Adds one line and moves nothing, since the rest is the writer's own layout. */
function withSecretsKey(fleetPath: string, secretsPath: string): string {
  const { text } = readTextFile(fleetPath);
  const map = parseYaml(text, fleetPath, new Mistakes()).document.contents as YAMLMap.Parsed;
  const first = map.items[0]?.key.range[0] ?? 0;
  const before = text.slice(text.lastIndexOf("\n", first) + 1, first);
  const name = JSON.stringify(basename(secretsPath));
  if (map.flow) {
    const gap = before.trim() === "" ? `\n${before}` : " ";
    return `${text.slice(0, first)}"secrets": ${name},${gap}${text.slice(first)}`;
  }
  const head = text.slice(0, map.range[1]);
  const newline = head.endsWith("\n") ? "" : "\n";
  return `${head}${newline}${before}secrets: ${name}\n${text.slice(map.range[1])}`;
}
