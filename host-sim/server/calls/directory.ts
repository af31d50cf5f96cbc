import { nameOf } from "../../../src/wire/mcptt-id.js";
import { isIpv4 } from "../../../src/wire/sip-text.js";
import type { Fleet, Group, User } from "../../fleet/fleet.js";

/** Finds users and groups by URI, however it is escaped. An IP address may stand for the domain. */
export class Directory {
  readonly #fleet: Fleet;
  readonly #users = new Map<string, User>();
  readonly #groups = new Map<string, Group>();

  constructor(fleet: Fleet) {
    this.#fleet = fleet;
    this.refresh();
  }

  refresh(): void {
    const { users, groups } = this.#fleet;
    this.#users.clear();
    this.#groups.clear();
    for (const user of users.values()) {
      for (const uri of [user.uri, user.sipUri ?? user.uri]) this.#users.set(this.keyOf(uri), user);
    }
    for (const group of groups.values()) this.#groups.set(this.keyOf(group.uri), group);
  }

  user(uri: string): User | undefined {
    return this.#users.get(this.keyOf(uri));
  }

  group(uri: string): Group | undefined {
    return this.#groups.get(this.keyOf(uri));
  }

  /** The same for all URIs of one name, and "" for one that has no user part. */
  keyOf(uri: string): string {
    if (uri.startsWith("tel:")) return uri.split(";", 1)[0] as string;
    const [, user, host] = /^sip:([^@]+)@([^:;?]+)/i.exec(uri) ?? [];
    if (user === undefined || host === undefined) return "";
    const name = user.includes("%") ? nameOf(uri).normalize("NFC") : user;
    return `${name}@${(isIpv4(host) ? this.#fleet.domain : host).toLowerCase()}`;
  }
}
