import { rateOf } from "../../../src/voice/rate.js";
import { InputError } from "../../files/input-error.js";
import { locate } from "../../files/load.js";
import type { Clip } from "../../files/sound/sound.js";
import { readClip } from "../../files/sound/wav.js";
import { quote } from "../../files/words.js";
import type { Entry } from "../../files/yaml/entry.js";
import { PATH } from "../../files/yaml/values.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";
import { Directory } from "../../fleet/names.js";

/** All that a scenario can refer to: its fleet's users and groups, and the sound files beside it. */
export class Cast {
  readonly fleet: Fleet;
  readonly users: Directory<User>;
  readonly #groups: Directory<{ group: Group; members: Set<User> }>;
  readonly #folder: string;
  readonly #clips = new Map<string, Clip>();

  constructor(fleet: Fleet, folder: string) {
    this.fleet = fleet;
    this.users = new Directory("user", fleet.users);
    this.#groups = new Directory(
      "group",
      [...fleet.groups].map(([name, group]) => [name, { group, members: new Set(group.members) }]),
    );
    this.#folder = folder;
  }

  /** A name or a list of names. */
  names(entry: Entry): string[] {
    return [...this.users.findAll(entry).keys()].map((user) => user.name);
  }

  handset(entry: Entry): User | undefined {
    const user = this.users.find(entry);
    if (user?.radio !== "lmr") return user;
    return entry.fail(`${quote(user.name)} is an LMR radio, and only a handset can do this`);
  }

  /** A map from users to what `read` makes of each one's value. */
  perUser<T>(
    entry: Entry,
    read: (value: Entry, user: User | undefined) => T | undefined,
    who: "anyone" | "handsets" = "anyone",
  ): Map<string, T> {
    const results = new Map<string, T>();
    for (const { name, value } of entry.named()) {
      const user = who === "handsets" ? this.handset(name) : this.users.find(name);
      const result = read(value, user);
      if (user && result !== undefined) results.set(user.name, result);
    }
    return results;
  }

  groupOf(entry: Entry, user: User | undefined): string | undefined {
    const found = this.#groups.find(entry);
    if (!found || !user || found.members.has(user)) return found?.group.name;
    return entry.fail(`${quote(user.name)} is not a member of ${quote(found.group.name)}`);
  }

  clip(entry: Entry): Clip | undefined {
    const written = entry.as(PATH);
    if (written === undefined) return undefined;
    const path = locate(written, this.#folder);
    try {
      const clip = this.#clips.get(path) ?? readClip(path, rateOf(this.fleet.codec));
      this.#clips.set(path, clip);
      return clip;
    } catch (error) {
      if (error instanceof InputError) return entry.fail(error.message);
      throw error;
    }
  }
}
